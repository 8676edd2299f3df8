#include "tests/invariants/ast_text.h"

#include <fmt/format.h>

#include <array>

#include "core/diagnostics/syntax/explain_syntax.h"

namespace dsec::test {
namespace {

template <typename Kind, std::size_t Size>
std::string_view nameIn(const std::array<const char*, Size>& names, Kind kind) {
  return names.at(static_cast<std::size_t>(kind));
}

constexpr std::array kDeclNames{"blank",  "import", "principal", "level",  "policy",
                                "domain", "var",    "def",       "thread", "type"};
constexpr std::array kExprNames{
    "?",       "()",   "",      "",      "",      "",       "",    "tuple",   "list",  ":",   "!",
    "ref",     ":=",   "",      "",      "apply", "fun",    "let", "let-rec", "match", "arm", "if",
    "allowed", "flow", "spawn", "while", ";",     "atomic", "new", "record",  "with",  "."};
constexpr std::array kOperatorNames{"",
                                    "||",
                                    "&&",
                                    "==",
                                    "!=",
                                    "<",
                                    "<=",
                                    ">",
                                    ">=",
                                    "::",
                                    "+",
                                    "-",
                                    "^",
                                    "*",
                                    "/",
                                    "%",
                                    "negate",
                                    "not",
                                    "string-of-int",
                                    "string-length"};
constexpr std::array kPatternNames{"?",     "_",    "",   "()", "",   "",      "",
                                   "tuple", "list", "::", ":",  "is", "record"};
constexpr std::array kTypeNames{"?", "unit", "bool", "int", "string", "",
                                "*", "list", "ref",  "->",  "named"};
constexpr std::array kItemNames{"reads",    "writes",   "termination",
                                "position", "requires", "declares"};
constexpr std::array kRoleNames{
    "", "level:", "principal:", "policy:", "domain:", "type:", "field:"};

/// Each function appends a space and then its node, or nothing for kNone.
class AstWriter {
 public:
  explicit AstWriter(const Decl& decl) : decl_(decl) {}

  std::string run() && {
    text_ = nameIn(kDeclNames, decl_.kind);
    for (const Span name : decl_.names) word(decl_.textOf(name));
    for (const Span parameter : decl_.typeParameters) word(decl_.textOf(parameter));
    for (const TypeExprId member : decl_.memberTypes) member == kNone ? word("-") : type(member);
    use(decl_.domain);
    type(decl_.type);
    level(decl_.level);
    policy(decl_.policy);
    expr(decl_.body);
    return std::move(text_);
  }

 private:
  void word(std::string_view word) { text_.append(" ").append(word); }
  void open(std::string_view word) { text_.append(" (").append(word); }
  void close() { text_ += ')'; }

  void string(std::int64_t index) {
    word('"' + decl_.strings.at(static_cast<std::size_t>(index)) + '"');
  }

  void use(UseId id) {
    if (id == kNone) return;
    word(fmt::format("{}{}", nameIn(kRoleNames, decl_.uses.at(id).role), decl_.nameOf(id)));
  }

  void level(LevelExprId id) {
    if (id == kNone) return;
    const LevelExpr& node = decl_.levels.at(id);
    if (node.kind == LevelExpr::Kind::Error) return word("?");
    if (node.kind == LevelExpr::Kind::Public) return word("public");
    if (node.kind == LevelExpr::Kind::Set) open("set");
    for (const UseId each : decl_.linked(node.uses)) use(each);
    if (node.kind == LevelExpr::Kind::Set) close();
  }

  void policy(PolicyExprId id) {
    if (id == kNone) return;
    const Slice terms = decl_.policies.at(id).terms;
    open("union");
    for (std::uint32_t index = 0; index < terms.count; ++index) {
      const PolicyTerm& term = decl_.policyTerms.at(terms.first + index);
      if (term.kind == PolicyTerm::Kind::Error) word("?");
      if (term.kind == PolicyTerm::Kind::All) word("all");
      use(term.from);
      if (term.kind == PolicyTerm::Kind::Pair) word(term.to == kNone ? "< public" : "<");
      use(term.to);
    }
    close();
  }

  void type(TypeExprId id) {
    if (id == kNone) return;
    const TypeExpr& node = decl_.types.at(id);
    if (node.kind == TypeExpr::Kind::Variable) return word(decl_.textOf(node.span));
    if (node.parts.count == 0 && node.use != kNone) return use(node.use);
    if (node.parts.count == 0) return word(nameIn(kTypeNames, node.kind));
    open(nameIn(kTypeNames, node.kind));
    use(node.use);
    for (const TypeExprId part : decl_.linked(node.parts)) type(part);
    level(node.level);
    for (std::uint32_t index = 0; index < node.bound.count; ++index) {
      const BoundItem& item = decl_.boundItems.at(node.bound.first + index);
      word(nameIn(kItemNames, item.kind));
      level(item.level);
      policy(item.policy);
    }
    close();
  }

  void pattern(PatternId id) {
    if (id == kNone) return;
    const Pattern& node = decl_.patterns.at(id);
    switch (node.kind) {
      case Pattern::Kind::Name: return word(fmt::format("{}#{}", decl_.textOf(node.span), id));
      case Pattern::Kind::Bool: return word(node.value != 0 ? "true" : "false");
      case Pattern::Kind::Int: return word(std::to_string(node.value));
      case Pattern::Kind::String: return string(node.value);
      default: break;
    }
    if (node.kind < Pattern::Kind::Tuple) return word(nameIn(kPatternNames, node.kind));
    open(nameIn(kPatternNames, node.kind));
    use(node.use);
    for (const UseId field : decl_.linked(node.fields)) use(field);
    for (const PatternId part : decl_.linked(node.parts)) pattern(part);
    type(node.type);
    close();
  }

  void expr(ExprId id) {
    if (id == kNone) return;
    const Expr& node = decl_.exprs.at(id);
    switch (node.kind) {
      case ExprKind::Error:
      case ExprKind::Unit: return word(nameIn(kExprNames, node.kind));
      case ExprKind::Bool: return word(node.value != 0 ? "true" : "false");
      case ExprKind::Int: return word(std::to_string(node.value));
      case ExprKind::String: return string(node.value);
      case ExprKind::Local: return pattern(node.pattern);
      case ExprKind::Global: return use(node.use);
      default: break;
    }
    open(node.op == Operator::None ? nameIn(kExprNames, node.kind)
                                   : nameIn(kOperatorNames, node.op));
    pattern(node.pattern);
    use(node.use);
    for (const UseId field : decl_.linked(node.fields)) use(field);
    level(node.level);
    policy(node.policy);
    for (const ExprId child : decl_.children(id)) expr(child);
    type(node.type);
    close();
  }

  const Decl& decl_;
  std::string text_;
};

}  // namespace

std::string astText(const Decl& decl) { return AstWriter(decl).run(); }

std::string positionsText(const Decl& decl) {
  std::string text = decl.doc;
  const auto add = [&](Span span) { text += fmt::format(" {}-{}", span.begin, span.end); };
  const auto addAll = [&](const auto& nodes) {
    for (const auto& node : nodes) add(node.span);
  };
  add(decl.span);
  addAll(decl.exprs);
  addAll(decl.patterns);
  addAll(decl.types);
  addAll(decl.levels);
  addAll(decl.policies);
  addAll(decl.uses);
  addAll(decl.faults);
  for (const Expr& expr : decl.exprs) add(expr.head);
  for (const SyntaxFault& fault : decl.faults) text += explainSyntaxFault(decl, fault).title;
  return text;
}

}  // namespace dsec::test
