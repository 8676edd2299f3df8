#include "core/ide/hover.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/ide/cursor.h"
#include "core/ide/effects.h"
#include "core/ide/phrases.h"
#include "core/syntax/tokens.h"
#include "core/workspace/inspection.h"

namespace dsec::ide {
namespace {

class HoverBuilder {
 public:
  HoverBuilder(const Workspace& workspace, const Cursor& cursor)
      : workspace_(workspace),
        lattice_(workspace.lattice()),
        cursor_(cursor),
        decl_(*cursor.decl),
        file_(cursor.ref.file) {}

  std::optional<Hover> build() {
    const std::optional<Span> span = describe();
    if (!span || hover_.signature.empty()) return std::nullopt;
    hover_.range = workspace_.locate(cursor_.ref, *span).range;
    hover_.signature = phrases::clipped(hover_.signature, kLongestSignature);
    return std::move(hover_);
  }

 private:
  static constexpr std::size_t kLongestSignature = 400;

  /// Returns what the hover is about.
  std::optional<Span> describe() {
    if (cursor_.name) {
      if (cursor_.symbol) describeSymbol(*cursor_.symbol);
      if (cursor_.local != kNone) describeLocal();
      return cursor_.name;
    }
    const Span keyword = nextCodeToken(decl_.text, decl_.span.begin).span;
    if (decl_.kind > DeclKind::Import && !decl_.names.empty() && keyword.touches(cursor_.offset)) {
      describeSymbol({cursor_.ref});
      return keyword;
    }
    if (cursor_.level != kNone) {
      const auto level = workspace_.levelOf(cursor_.ref, cursor_.level);
      if (level) describeLevel(lattice_.showLevel(*level), *level);
      return decl_.levels[cursor_.level].span;
    }
    if (cursor_.policy != kNone) {
      const auto policy = workspace_.policyOf(cursor_.ref, cursor_.policy);
      if (policy) describePolicy(lattice_.showPolicy(*policy), *policy);
      return decl_.policies[cursor_.policy].span;
    }
    if (cursor_.expr == kNone || !decl_.exprs[cursor_.expr].head.touches(cursor_.offset)) {
      return std::nullopt;
    }
    describeConstruct(cursor_.expr);
    return decl_.exprs[cursor_.expr].head;
  }

  void describeSymbol(Symbol symbol) {
    const Decl& decl = workspace_.decl(symbol.owner);
    const std::string_view name = workspace_.nameOf(symbol);
    hover_.documentation = decl.doc;
    switch (decl.kind) {
      case DeclKind::Principal:
        hover_.signature = fmt::format("principal {}", name);
        add(fmt::format("As a level: only {} may read", name));
        break;
      case DeclKind::Level:
        hover_.signature = fmt::format("level {}", name);
        if (const auto level = workspace_.levelOf(symbol)) {
          describeLevel(hover_.signature + " = " + lattice_.showLevel(*level), *level);
        }
        break;
      case DeclKind::Policy:
        hover_.signature = fmt::format("policy {}", name);
        if (const auto policy = workspace_.policyOf(symbol)) {
          describePolicy(hover_.signature + " = " + lattice_.showPolicy(*policy), *policy);
        }
        break;
      case DeclKind::Domain: describeDomain(symbol); break;
      case DeclKind::Var: describeVar(symbol); break;
      case DeclKind::Def: describeDef(symbol); break;
      case DeclKind::Thread: describeThread(symbol); break;
      default: break;
    }
  }

  void describeLevel(std::string signature, LevelId level) {
    hover_.signature = std::move(signature);
    add("Readable by " + readersOf(level));
  }

  void describePolicy(std::string signature, PolicyId policy) {
    hover_.signature = std::move(signature);
    add("While it is in force, " + phrases::releases(lattice_, policy));
    addDomains("Allowed by", {{.pairs = policy}});
  }

  void describeDomain(Symbol domain) {
    hover_.signature = fmt::format("domain {}", workspace_.nameOf(domain));
    if (const auto allows = workspace_.policyOf(domain)) {
      hover_.signature += " allows " + workspace_.showPolicy(file_, *allows);
      add(*allows == kNoPolicy
              ? "Code here may declare no flow"
              : "Code here may declare that " + phrases::releases(lattice_, *allows));
    } else if (const Decl& decl = workspace_.decl(domain.owner);
               decl.policy == kNone && !decl.broken) {
      add("Its policy is unknown until run time; under `static` it allows nothing");
    }
  }

  void describeVar(Symbol var) {
    const Decl& decl = workspace_.decl(var.owner);
    hover_.signature = fmt::format("var {}", decl.name());
    if (decl.type == kNone || decl.level == kNone) return;
    // As written, since a user's own names for levels say more than ours.
    const Span written{nextCodeToken(decl.text, decl.names[0].end).span.begin,
                       decl.levels[decl.level].span.end};
    hover_.signature += " " + onOneLine(decl, written);
    if (const auto level = workspace_.levelOf(var)) add("Readable by " + readersOf(*level));
  }

  /// At a use, levels and callbacks are known, so the use says more than the def.
  void describeDef(Symbol def) {
    const std::string name = fmt::format("def {}", workspace_.nameOf(def));
    if (cursor_.use != kNone && cursor_.expr != kNone &&
        decl_.exprs[cursor_.expr].kind == ExprKind::Global) {
      const Inspection inspection(workspace_, cursor_.ref);
      if (const std::string type = inspection.exprType(cursor_.expr); !type.empty()) {
        describeTyped(name, type, inspection.exprBehaviour(cursor_.expr));
        return;
      }
    }
    const Inspection inspection(workspace_, def.owner);
    describeTyped(name, inspection.declarationType(), inspection.declarationBehaviour());
  }

  void describeThread(Symbol thread) {
    const Decl& decl = workspace_.decl(thread.owner);
    hover_.signature = fmt::format("thread {}", decl.name());
    if (decl.domain != kNone) hover_.signature += fmt::format(" at {}", decl.nameOf(decl.domain));
    if (decl.level != kNone)
      hover_.signature += " @ " + onOneLine(decl, decl.levels[decl.level].span);
    const auto behaviour = Inspection(workspace_, thread.owner).declarationBehaviour();
    if (!behaviour) add(kUnknown);
    addBehaviour(behaviour, domainNamed(workspace_, thread.owner, decl.domain));
  }

  void describeLocal() {
    const Inspection inspection(workspace_, cursor_.ref);
    const std::string name(decl_.textOf(*cursor_.name));
    if (cursor_.expr != kNone && decl_.exprs[cursor_.expr].span == *cursor_.name) {
      describeTyped(name, inspection.exprType(cursor_.expr),
                    inspection.exprBehaviour(cursor_.expr));
    } else {
      describeTyped(name, inspection.patternType(cursor_.local),
                    inspection.patternBehaviour(cursor_.local));
    }
  }

  void describeConstruct(ExprId id) {
    const Expr& expr = decl_.exprs[id];
    std::string head;
    switch (expr.kind) {
      case ExprKind::Flow: head = "(" + onOneLine(decl_, expr.head) + " in …)"; break;
      case ExprKind::Allowed: head = "(" + onOneLine(decl_, expr.head) + " then …)"; break;
      case ExprKind::Spawn: head = "(" + onOneLine(decl_, expr.head) + " do …)"; break;
      case ExprKind::Apply:
        head = "(" + phrases::clipped(onOneLine(decl_, expr.span), 60) + ")";
        break;
      case ExprKind::Fun:
        if (decl_.textOf(expr.head) != "fun") return;
        head = "(fun …)";
        break;
      default: return;
    }
    const auto policy =
        expr.policy == kNone ? std::nullopt : workspace_.policyOf(cursor_.ref, expr.policy);
    if (policy && expr.kind == ExprKind::Flow) {
      add("Of what is read inside, " + phrases::releases(lattice_, *policy));
    } else if (policy) {
      addDomains("The test succeeds at", {{.pairs = *policy}});
    }
    const Inspection inspection(workspace_, cursor_.ref);
    describeTyped(head, inspection.exprType(id), inspection.exprBehaviour(id),
                  domainNamed(workspace_, cursor_.ref, expr.use));
  }

  void describeTyped(const std::string& what, const std::string& type,
                     const std::optional<Behaviour>& behaviour, std::optional<Symbol> domain = {}) {
    hover_.signature = type.empty() ? what : what + " : " + type;
    if (type.empty()) add(kUnknown);
    addBehaviour(behaviour, domain);
  }

  /// `domain` is where the code runs, if that is known.
  void addBehaviour(const std::optional<Behaviour>& behaviour, std::optional<Symbol> domain) {
    if (!behaviour) return;
    const PolicyId declares = lattice_.allPairs(behaviour->declares);
    const std::string effect = declares == kNoPolicy ? "no flow" : policyCode(declares);
    add(fmt::format(
        "Declares {}{}", effect,
        behaviour->callsArguments ? ", apart from the functions that it is given" : ""));
    if (declares != kNoPolicy || !behaviour->callsArguments) {
      addDomains("Admitted by", behaviour->declares);
    }
    if (domain) addRefusal(*domain, behaviour->declares);
    if (behaviour->required != kNoPolicy) {
      add(fmt::format("Requires {} to be in force", policyCode(behaviour->required)));
    }
    add(fmt::format("Reads {}; writes {}", levels(behaviour->reads, behaviour->readsArguments),
                    levels(behaviour->writes, behaviour->writesArguments)));
    if (!behaviour->termination.empty()) {
      add("When it ends depends on " + levels(behaviour->termination, false));
    }
    if (behaviour->testsPosition) add("Tests which domain it is in");
  }

  void addRefusal(Symbol domain, const Declassification& effect) {
    const std::optional<PolicyId> allows = workspace_.policyOf(domain);
    const PolicyId lacking = lattice_.lacking(allows.value_or(kNoPolicy), effect);
    if (lacking == kNoPolicy) return;
    add(fmt::format("{} {} {}", phrases::code(workspace_.nameOf(domain)),
                    allows ? "does not allow" : "would have to allow", policyCode(lacking)));
  }

  void addDomains(std::string_view verb, const Declassification& effect) {
    std::vector<std::string> names;
    if (lattice_.allPairs(effect) == kNoPolicy) {
      names.emplace_back("every domain");
    } else {
      for (const Symbol domain : workspace_.admitting(file_, effect)) {
        names.push_back(phrases::code(workspace_.nameOf(domain)));
      }
    }
    add(fmt::format("{} {}", verb, names.empty() ? "no known domain" : phrases::listed(names)));
  }

  void add(std::string fact) { hover_.facts.push_back(std::move(fact)); }

  [[nodiscard]] std::string levels(const std::vector<LevelId>& known, bool ofArguments) const {
    std::vector<std::string> names;
    names.reserve(known.size() + 1);
    for (const LevelId level : known) {
      names.push_back(phrases::code(workspace_.showLevel(file_, level)));
    }
    if (ofArguments) names.emplace_back("what it is given");
    return names.empty() ? "nothing" : phrases::listed(names);
  }

  [[nodiscard]] std::string policyCode(PolicyId policy) const {
    return phrases::code(workspace_.showPolicy(file_, policy));
  }

  [[nodiscard]] std::string readersOf(LevelId level) const {
    const bool isClosedSet = level != kPublic && level != kNobody;
    return (isClosedSet ? "only " : "") + phrases::readers(lattice_, level);
  }

  /// Without comments, and with one space wherever tokens are apart.
  static std::string onOneLine(const Decl& decl, Span span) {
    std::string text;
    std::uint32_t end = span.begin;
    while (text.size() <= kLongestSignature) {
      const Token token = nextCodeToken(decl.text, end);
      if (token.kind == TokenKind::EndOfText || token.span.end > span.end) break;
      if (token.span.begin > end) text += ' ';
      text += token.textIn(decl.text);
      end = token.span.end;
    }
    return text;
  }

  static constexpr const char* kUnknown = "An error leaves its type and effects unknown";

  const Workspace& workspace_;
  Lattice& lattice_;
  const Cursor& cursor_;
  const Decl& decl_;
  FileId file_;
  Hover hover_;
};

}  // namespace

std::optional<Hover> hoverAt(const Workspace& workspace, FileId file, Position position) {
  const Cursor cursor = cursorAt(workspace, file, position);
  return HoverBuilder(workspace, cursor).build();
}

}  // namespace dsec::ide
