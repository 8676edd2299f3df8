#include "core/syntax/lower.h"

#include <initializer_list>
#include <optional>
#include <utility>

#include "core/syntax/ast_builder.h"
#include "core/syntax/discarded_values.h"
#include "core/syntax/scopes.h"

namespace dsec {
namespace {

Operator binaryOperatorOf(TokenKind kind) {
  switch (kind) {
    case TokenKind::OrOr: return Operator::Or;
    case TokenKind::AndAnd: return Operator::And;
    case TokenKind::EqualEqual: return Operator::Equal;
    case TokenKind::NotEqual: return Operator::NotEqual;
    case TokenKind::Less: return Operator::Less;
    case TokenKind::LessEqual: return Operator::LessEqual;
    case TokenKind::Greater: return Operator::Greater;
    case TokenKind::GreaterEqual: return Operator::GreaterEqual;
    case TokenKind::Cons: return Operator::Cons;
    case TokenKind::Plus: return Operator::Add;
    case TokenKind::Minus: return Operator::Subtract;
    case TokenKind::Caret: return Operator::Concat;
    case TokenKind::Star: return Operator::Multiply;
    case TokenKind::Slash: return Operator::Divide;
    case TokenKind::Percent: return Operator::Remainder;
    default: throwUnlowered();
  }
}

bool isComparisonOperator(Operator op) {
  return op == Operator::Equal || op == Operator::NotEqual || op == Operator::Less ||
         op == Operator::LessEqual || op == Operator::Greater || op == Operator::GreaterEqual;
}

const SyntaxNode& withoutParentheses(const SyntaxNode& node) {
  const SyntaxNode* inner = &node;
  while (inner->kind == NodeKind::ParenthesizedExpression)
    inner = &inner->children().takeAfterToken();
  return *inner;
}

/// In `flow P in let x = a in b; c`, the `let` would carry the `flow` past the `;`. These are that
/// `flow` and that `let` (or `fun`), while no bracket or keyword has come between.
struct OpenFlow {
  const SyntaxNode* flow = nullptr;
  const SyntaxNode* carrier = nullptr;
};

class Lowerer {
 public:
  Lowerer(Decl& decl, const ScopeReader& scope)
      : decl_(decl), scopes_(decl, scope), build_(decl, scopes_) {}

  void declaration(const SyntaxNode& node) {
    auto parts = node.children();
    parts.take();
    const SyntaxNode& name = parts.peek();
    if (decl_.kind != DeclKind::Type) declare(parts.take());
    switch (decl_.kind) {
      case DeclKind::Type: build_.typeDeclaration(parts); break;
      case DeclKind::Blank: break;
      case DeclKind::Import:
        decl_.importsLibrary = name.token == TokenKind::Std;
        if (!name.isMissing() && !decl_.importsLibrary) build_.string(name);
        break;
      case DeclKind::Principal:
        while (!parts.empty()) declare(parts.takeAfterToken());
        break;
      case DeclKind::Level: decl_.level = build_.level(parts.takeAfterToken()); break;
      case DeclKind::Policy:
      case DeclKind::Domain:
        if (!parts.empty()) decl_.policy = build_.policy(parts.takeAfterToken());
        break;
      case DeclKind::Var:
        decl_.type = build_.type(parts.takeAfterToken());
        decl_.level = build_.level(parts.takeAfterToken());
        decl_.body = expr(parts.takeAfterToken());
        break;
      case DeclKind::Def: definition(parts); break;
      case DeclKind::Thread:
        decl_.domain = build_.use(parts.takeAfterToken(), Role::Domain);
        if (parts.skip(TokenKind::AtSign)) decl_.level = build_.level(parts.take());
        decl_.body = expr(parts.takeAfterToken());
        break;
    }
  }

 private:
  struct Parameter {
    PatternId pattern = kNone;
    Span span;
  };

  void declare(const SyntaxNode& name) {
    if (!name.isMissing()) decl_.names.push_back(name.span);
  }

  void definition(SyntaxNode::Children parts) {
    std::vector<Parameter> bound;
    if (parts.peek().kind == NodeKind::Parameters) bound = parameters(parts.take());
    decl_.parameterCount = static_cast<std::uint32_t>(bound.size());
    const TypeExprId result = parts.skip(TokenKind::Colon) ? build_.type(parts.take()) : kNone;
    if (parts.skip(TokenKind::Requires)) decl_.policy = build_.policy(parts.take());
    const SyntaxNode& body = parts.takeAfterToken();
    ExprId value = expr(body);
    if (result != kNone) {
      Expr annotated = make(ExprKind::Annotated, body);
      annotated.type = result;
      value = add(annotated, {value});
    }
    decl_.body = wrapInFunctions(bound, value, body.span.end);
  }

  static Expr make(ExprKind kind, const SyntaxNode& node) {
    return {.kind = kind, .span = node.span, .head = node.span};
  }

  /// For a construct that starts with its keyword.
  static Expr headed(ExprKind kind, const SyntaxNode& node) {
    return {.kind = kind, .span = node.span, .head = node.children().peek().span};
  }

  ExprId add(Expr made, std::initializer_list<ExprId> children = {}) {
    const std::size_t start = build_.mark();
    for (const ExprId child : children) {
      if (child != kNone) build_.push(child);
    }
    made.children = build_.linkSince(start);
    return appendNode(decl_.exprs, made);
  }

  PatternId boundPattern(const SyntaxNode& node) {
    const auto first = static_cast<PatternId>(decl_.patterns.size());
    const PatternId pattern = build_.pattern(node);
    scopes_.bindFrom(first);
    return pattern;
  }

  std::vector<Parameter> parameters(const SyntaxNode& node) {
    std::vector<Parameter> bound;
    for (auto children = node.children(); !children.empty();) {
      const SyntaxNode& parameter = children.take();
      bound.push_back({boundPattern(parameter), parameter.span});
    }
    return bound;
  }

  ExprId wrapInFunctions(const std::vector<Parameter>& bound, ExprId body, std::uint32_t end) {
    for (auto each = bound.rbegin(); each != bound.rend(); ++each) {
      body = add({.kind = ExprKind::Fun,
                  .span = {each->span.begin, end},
                  .head = each->span,
                  .pattern = each->pattern},
                 {body});
    }
    return body;
  }

  /// Takes the parameters, the `=` or `->`, and the body.
  ExprId function(SyntaxNode::Children& parts, OpenFlow open) {
    const std::size_t outer = scopes_.mark();
    const std::vector<Parameter> bound = parameters(parts.take());
    const SyntaxNode& body = parts.takeAfterToken();
    const ExprId lowered = wrapInFunctions(bound, expr(body, open), body.span.end);
    scopes_.leave(outer);
    return lowered;
  }

  ExprId expr(const SyntaxNode& node, OpenFlow open = {}) {
    if (node.isMissing()) return add(make(ExprKind::Error, node));
    switch (node.kind) {
      case NodeKind::ParenthesizedExpression: return expr(node.children().takeAfterToken());
      case NodeKind::UnitLiteral: return add(make(ExprKind::Unit, node));
      case NodeKind::AnnotatedExpression: return annotated(node);
      case NodeKind::TupleExpression: return collection(ExprKind::Tuple, node);
      case NodeKind::ListExpression: return collection(ExprKind::List, node);
      case NodeKind::Dereference: return dereference(node);
      case NodeKind::RefExpression: return reference(node);
      case NodeKind::Application: return application(node);
      case NodeKind::UnaryExpression: return unary(node);
      case NodeKind::BinaryExpression: return binary(node);
      case NodeKind::Assignment: return assignment(node, open);
      case NodeKind::Sequence: return sequence(node, open);
      case NodeKind::LetExpression: return let(node, carriedBy(node, open));
      case NodeKind::LetFunction: return letFunction(node, carriedBy(node, open));
      case NodeKind::FunExpression: return fun(node, carriedBy(node, open));
      case NodeKind::MatchExpression: return match(node);
      case NodeKind::IfExpression:
      case NodeKind::AllowedExpression: return conditional(node, open);
      case NodeKind::FlowExpression: return flow(node);
      case NodeKind::SpawnExpression: return spawn(node, open);
      case NodeKind::WhileExpression: return loop(node, open);
      case NodeKind::FieldAccess: return field(node);
      case NodeKind::RecordExpression: return record(node);
      case NodeKind::Token: return node.token == TokenKind::Name ? name(node) : literal(node);
      default: throwUnlowered();
    }
  }

  static OpenFlow carriedBy(const SyntaxNode& node, OpenFlow open) {
    if (open.carrier == nullptr) open.carrier = &node;
    return open;
  }

  bool readsAs(Reading reading, const SyntaxNode& node) {
    return node.token == TokenKind::Name && !node.isMissing() &&
           scopes_.readingOf(node.span) == reading;
  }

  ExprId name(const SyntaxNode& node) {
    Expr made = make(ExprKind::Local, node);
    const std::string_view text = decl_.textOf(node.span);
    made.pattern = scopes_.find(text);
    if (made.pattern != kNone) return add(made);
    const Reading reading = scopes_.readingOf(node.span);
    if (reading == Reading::BuiltIn && text == kAtomicWord) {
      decl_.faults.push_back({SyntaxFault::Kind::AtomicWithoutOperand, node.span});
      return add(make(ExprKind::Error, node));
    }
    made.kind = reading == Reading::Constructor ? ExprKind::Construct : ExprKind::Global;
    made.use = build_.use(node, Role::Value);
    return add(made);
  }

  ExprId literal(const SyntaxNode& node) {
    Expr made = make(ExprKind::Bool, node);
    if (node.token == TokenKind::Integer) {
      made.kind = ExprKind::Int;
      made.value = build_.integer(node, false);
    } else if (node.token == TokenKind::String) {
      made.kind = ExprKind::String;
      made.value = build_.string(node);
    } else {
      made.value = node.token == TokenKind::True ? 1 : 0;
    }
    return add(made);
  }

  ExprId annotated(const SyntaxNode& node) {
    auto parts = node.children();
    Expr made = make(ExprKind::Annotated, node);
    const ExprId operand = expr(parts.takeAfterToken());
    made.type = build_.type(parts.takeAfterToken());
    return add(made, {operand});
  }

  ExprId collection(ExprKind kind, const SyntaxNode& node) {
    Expr made = make(kind, node);
    made.children = build_.linkItems(node, [&](const SyntaxNode& item) {
      if (kind == ExprKind::List) nextElement_ = &item;
      return expr(item);
    });
    return appendNode(decl_.exprs, made);
  }

  ExprId dereference(const SyntaxNode& node) {
    const ExprId cell = expr(node.children().takeAfterToken());
    return add(headed(ExprKind::Deref, node), {cell});
  }

  ExprId reference(const SyntaxNode& node) {
    auto parts = node.children();
    Expr made = headed(ExprKind::Ref, node);
    parts.skip(TokenKind::Ref);
    made.level = build_.level(parts.takeAfterToken());
    made.head.end = decl_.levels[made.level].span.end;
    return add(made, {expr(parts.take())});
  }

  ExprId application(const SyntaxNode& node) {
    auto parts = node.children();
    const SyntaxNode& callee = parts.take();
    const SyntaxNode& argument = parts.take();
    const SyntaxNode& word = withoutParentheses(callee);
    if (word.token == TokenKind::Name && !word.isMissing()) {
      if (std::optional<Expr> made = builtFrom(word, node)) return add(*made, {expr(argument)});
    }
    const ExprId function = expr(callee);
    if (decl_.exprs[function].kind == ExprKind::Atomic && callee.kind == NodeKind::Application) {
      decl_.faults.push_back({SyntaxFault::Kind::AtomicWithOperands, decl_.exprs[function].head});
    }
    return add(make(ExprKind::Apply, node), {function, expr(argument)});
  }

  /// What `word M` is, where that is no call.
  std::optional<Expr> builtFrom(const SyntaxNode& word, const SyntaxNode& whole) {
    Expr made{.span = whole.span, .head = word.span};
    const Reading reading = scopes_.readingOf(word.span);
    const std::string_view text = decl_.textOf(word.span);
    if (reading == Reading::Ordinary) return std::nullopt;
    if (reading == Reading::Constructor) {
      made.kind = ExprKind::Construct;
      made.use = build_.use(word, Role::Value);
    } else if (text == kAtomicWord) {
      made.kind = ExprKind::Atomic;
    } else if (text == kStringOfIntWord || text == kStringLengthWord) {
      made.kind = ExprKind::Unary;
      made.op = text == kStringOfIntWord ? Operator::StringOfInt : Operator::StringLength;
    } else {
      return std::nullopt;
    }
    return made;
  }

  ExprId field(const SyntaxNode& node) {
    auto parts = node.children();
    const ExprId record = expr(parts.take());
    const SyntaxNode& name = parts.takeAfterToken();
    Expr made = make(name.isMissing() ? ExprKind::Error : ExprKind::Field, node);
    made.head = name.span;
    made.use = build_.use(name, Role::Field);
    return add(made, {record});
  }

  ExprId record(const SyntaxNode& node) {
    auto parts = node.children();
    const bool updates = parts.takeAfterToken().kind != NodeKind::FieldValue;
    Expr made = make(updates ? ExprKind::Update : ExprKind::Record, node);
    made.fields = build_.fieldsOf(node);
    made.children = build_.linkItems(node, [&](const SyntaxNode& item) {
      if (item.token == TokenKind::With) return kNone;
      if (item.kind != NodeKind::FieldValue) return expr(item);
      auto sides = item.children();
      return sides.take().isMissing() ? kNone : expr(sides.takeAfterToken());
    });
    return appendNode(decl_.exprs, made);
  }

  ExprId unary(const SyntaxNode& node) {
    auto parts = node.children();
    const bool negates = parts.take().token == TokenKind::Minus;
    if (negates && parts.peek().token == TokenKind::Integer) {
      Expr literal = make(ExprKind::Int, node);
      literal.value = build_.integer(parts.peek(), true);
      return add(literal);
    }
    Expr made = headed(ExprKind::Unary, node);
    made.op = negates ? Operator::Negate : Operator::Not;
    return add(made, {expr(parts.take())});
  }

  ExprId binary(const SyntaxNode& node) {
    auto parts = node.children();
    const bool chained = parts.peek().kind == NodeKind::BinaryExpression;
    const ExprId left = expr(parts.take());
    Expr made = make(ExprKind::Binary, node);
    made.head = parts.peek().span;
    made.op = binaryOperatorOf(parts.take().token);
    if (chained && isComparisonOperator(made.op) && isComparisonOperator(decl_.exprs[left].op) &&
        lastChain_ != node.span.begin) {
      lastChain_ = node.span.begin;
      decl_.faults.push_back(
          {SyntaxFault::Kind::ChainedComparison, made.head, decl_.exprs[left].head});
    }
    if (made.op == Operator::Less) warnOfLeftArrow(decl_, left, made.head);
    return add(made, {left, expr(parts.take())});
  }

  ExprId assignment(const SyntaxNode& node, OpenFlow open) {
    auto parts = node.children();
    const ExprId cell = expr(parts.take());
    Expr made = make(ExprKind::Assign, node);
    made.head = parts.take().span;
    if (isAtomicOfName(cell)) {
      decl_.faults.push_back(
          {SyntaxFault::Kind::AtomicWithOperands, decl_.exprs[cell].head, made.head});
    }
    return add(made, {cell, expr(parts.take(), open)});
  }

  /// As in `atomic n := !n + 1`, where neither the read nor the write is part of the step.
  [[nodiscard]] bool isAtomicOfName(ExprId id) const {
    if (decl_.exprs[id].kind != ExprKind::Atomic) return false;
    const Expr& operand = decl_.exprs[decl_.children(id)[0]];
    return (operand.kind == ExprKind::Local || operand.kind == ExprKind::Global) &&
           operand.span.end == decl_.exprs[id].span.end;
  }

  ExprId sequence(const SyntaxNode& node, OpenFlow open) {
    auto parts = node.children();
    const SyntaxNode& first = parts.take();
    const Span semicolon = parts.take().span;
    if (parts.empty()) return expr(first, open);
    if (open.flow != nullptr && semicolon.size() > 0) rejectCarriedFlow(open, semicolon);
    const bool isElement = std::exchange(nextElement_, nullptr) == &node;
    const ExprId whole = collection(ExprKind::Sequence, node);
    warnOfDiscardedValues(decl_, whole, isElement);
    return whole;
  }

  void rejectCarriedFlow(OpenFlow open, Span semicolon) {
    decl_.faults.push_back({SyntaxFault::Kind::CarriedFlow, open.flow->children().peek().span,
                            open.carrier->children().peek().span, semicolon});
  }

  ExprId let(const SyntaxNode& node, OpenFlow open) {
    auto parts = node.children();
    Expr made = headed(ExprKind::Let, node);
    const SyntaxNode& pattern = parts.takeAfterToken();
    const ExprId value = expr(parts.takeAfterToken());
    const std::size_t outer = scopes_.mark();
    made.pattern = boundPattern(pattern);
    const ExprId body = expr(parts.takeAfterToken(), open);
    scopes_.leave(outer);
    return add(made, {value, body});
  }

  ExprId letFunction(const SyntaxNode& node, OpenFlow open) {
    auto parts = node.children();
    parts.skip(TokenKind::Let);
    const bool recursive = parts.skip(TokenKind::Rec);
    Expr made = headed(recursive ? ExprKind::LetRec : ExprKind::Let, node);
    const SyntaxNode& name = parts.take();
    auto payload = parts.peek().children();
    payload.take();
    if (!recursive && payload.empty() && readsAs(Reading::Constructor, name)) {
      return letConstructor(made, name, parts, open);
    }
    made.pattern = build_.binder(name);
    const std::size_t outer = scopes_.mark();
    if (recursive) scopes_.bind(made.pattern);
    const ExprId value = function(parts, {});
    if (!recursive) scopes_.bind(made.pattern);
    const ExprId body = expr(parts.takeAfterToken(), open);
    scopes_.leave(outer);
    return add(made, {value, body});
  }

  /// `let Box x = …`, which the grammar takes for a function.
  ExprId letConstructor(Expr made, const SyntaxNode& name, SyntaxNode::Children parts,
                        OpenFlow open) {
    const SyntaxNode& payload = parts.take().children().peek();
    const ExprId value = expr(parts.takeAfterToken());
    const std::size_t outer = scopes_.mark();
    const auto first = static_cast<PatternId>(decl_.patterns.size());
    made.pattern = build_.constructorPattern(name, &payload);
    scopes_.bindFrom(first);
    const ExprId body = expr(parts.takeAfterToken(), open);
    scopes_.leave(outer);
    return add(made, {value, body});
  }

  ExprId fun(const SyntaxNode& node, OpenFlow open) {
    auto parts = node.children();
    const Span keyword = parts.take().span;
    const ExprId outermost = function(parts, open);
    decl_.exprs[outermost].span = node.span;
    decl_.exprs[outermost].head = keyword;
    return outermost;
  }

  ExprId match(const SyntaxNode& node) {
    auto parts = node.children();
    Expr made = headed(ExprKind::Match, node);
    const std::size_t start = build_.mark();
    build_.push(expr(parts.takeAfterToken()));
    parts.skip(TokenKind::With);
    while (parts.peek().kind == NodeKind::MatchArm) build_.push(arm(parts.take()));
    made.children = build_.linkSince(start);
    return appendNode(decl_.exprs, made);
  }

  ExprId arm(const SyntaxNode& node) {
    auto parts = node.children();
    Expr made = make(ExprKind::Arm, node);
    const std::size_t outer = scopes_.mark();
    made.pattern = boundPattern(parts.takeAfterToken());
    const ExprId body = expr(parts.takeAfterToken());
    scopes_.leave(outer);
    return add(made, {body});
  }

  ExprId conditional(const SyntaxNode& node, OpenFlow open) {
    auto parts = node.children();
    const bool testsPolicy = node.kind == NodeKind::AllowedExpression;
    Expr made = headed(testsPolicy ? ExprKind::Allowed : ExprKind::If, node);
    const SyntaxNode& test = parts.takeAfterToken();
    ExprId condition = kNone;
    if (testsPolicy) {
      made.policy = build_.policy(test);
      made.head.end = test.span.end;
    } else {
      condition = expr(test);
    }
    const ExprId consequence = expr(parts.takeAfterToken(), open);
    const ExprId alternative = parts.empty() ? kNone : expr(parts.takeAfterToken(), open);
    return add(made, {condition, consequence, alternative});
  }

  ExprId flow(const SyntaxNode& node) {
    auto parts = node.children();
    Expr made = headed(ExprKind::Flow, node);
    made.policy = build_.policy(parts.takeAfterToken());
    made.head.end = decl_.policies[made.policy].span.end;
    return add(made, {expr(parts.takeAfterToken(), {.flow = &node})});
  }

  ExprId spawn(const SyntaxNode& node, OpenFlow open) {
    auto parts = node.children();
    Expr made = headed(ExprKind::Spawn, node);
    parts.skip(TokenKind::Spawn);
    const SyntaxNode& domain = parts.takeAfterToken();
    made.use = build_.use(domain, Role::Domain);
    made.head.end = domain.span.end;
    if (parts.skip(TokenKind::AtSign)) {
      made.head.end = parts.peek().span.end;
      made.level = build_.level(parts.take());
    }
    return add(made, {expr(parts.takeAfterToken(), open)});
  }

  ExprId loop(const SyntaxNode& node, OpenFlow open) {
    auto parts = node.children();
    const ExprId condition = expr(parts.takeAfterToken());
    return add(headed(ExprKind::While, node), {condition, expr(parts.takeAfterToken(), open)});
  }

  Decl& decl_;
  LocalScopes scopes_;
  AstBuilder build_;
  const SyntaxNode* nextElement_ = nullptr;  ///< Of a list.
  /// Where the last chain of comparisons began: it gets one error, however long it is.
  std::uint32_t lastChain_ = kNone;
};

}  // namespace

void lowerDeclaration(const SyntaxNode& node, Decl& decl, const ScopeReader& scope) {
  Lowerer(decl, scope).declaration(node);
}

}  // namespace dsec
