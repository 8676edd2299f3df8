#include "core/ide/hover/hover.h"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "core/diagnostics/show_type.h"
#include "core/diagnostics/wording.h"
#include "core/ide/as_written.h"
#include "core/ide/cursor.h"
#include "core/ide/effects.h"
#include "core/ide/hover/behaviour_facts.h"
#include "core/ide/hover/value_facts.h"
#include "core/ide/unknown_effects.h"
#include "core/query/inspection.h"
#include "core/syntax/tokens.h"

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
    hover_.signature = clipped(hover_.signature, kLongestSignature);
    return std::move(hover_);
  }

 private:
  static constexpr std::size_t kLongestSignature = 400;

  /// Returns what the hover is about.
  std::optional<Span> describe() {
    if (cursor_.name) {
      if (cursor_.local != kNone) {
        describeLocal();
      } else if (cursor_.symbol) {
        describeSymbol(*cursor_.symbol);
      }
      return cursor_.name;
    }
    const Span keyword = nextCodeToken(decl_.text, decl_.span.begin).span;
    if (decl_.kind != DeclKind::Import && !decl_.names.empty() && keyword.touches(cursor_.offset)) {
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
      case DeclKind::Type: describeTypeOrMember(symbol); break;
      case DeclKind::Blank:
      case DeclKind::Import: break;
    }
  }

  void describeTypeOrMember(Symbol symbol) {
    const Decl& type = workspace_.decl(symbol.owner);
    if (symbol.index == 0) {
      hover_.signature = condensedText(type, type.span, kLongestSignature);
      return;
    }
    hover_.signature = condensedText(type, memberSpan(type, symbol.index), kLongestSignature);
    add(fmt::format("A {} of {}", type.typeForm == TypeForm::Record ? "field" : "constructor",
                    ticked(typeHeader(type))));
    if (!isUseInCode()) return;
    addSecrets(Inspection(workspace_, cursor_.ref).shapeOfExpr(cursor_.expr),
               secretsOfExpr(workspace_, {cursor_.ref, cursor_.expr}));
  }

  [[nodiscard]] bool isUseInCode() const {
    return cursor_.use != kNone && cursor_.expr != kNone &&
           decl_.exprs[cursor_.expr].use == cursor_.use;
  }

  void describeLevel(std::string signature, LevelId level) {
    hover_.signature = std::move(signature);
    add(readableBy(level));
  }

  void describePolicy(std::string signature, PolicyId policy) {
    hover_.signature = std::move(signature);
    add("While it is in force, " + showReleases(lattice_, policy));
    addDomains("Allowed by", {{.pairs = policy}});
  }

  void describeDomain(Symbol domain) {
    hover_.signature = fmt::format("domain {}", workspace_.nameOf(domain));
    if (const auto allows = workspace_.policyOf(domain)) {
      hover_.signature += " allows " + workspace_.showPolicy(file_, *allows);
      add(*allows == kNoPolicy ? "Code here may declare no flow"
                               : "Code here may declare that " + showReleases(lattice_, *allows));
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
    hover_.signature += " " + condensedText(decl, written);
    if (const auto level = workspace_.levelOf(var)) add(readableBy(*level));
  }

  /// At a use, levels and callbacks are known, so the use says more than the def.
  void describeDef(Symbol def) {
    const std::string name = fmt::format("def {}", workspace_.nameOf(def));
    const Inspection inspection(workspace_, def.owner);
    const ExprId body = workspace_.decl(def.owner).body;
    if (isUseInCode() && !hasUnknownEffect(cursor_.ref)) {
      const Inspection use(workspace_, cursor_.ref);
      describeTyped(name, use.typeOfExpr(cursor_.expr),
                    {cursor_.ref, callOf(cursor_.expr), use.exprBehaviour(cursor_.expr)});
    } else {
      describeTyped(name, inspection.typeOfDeclaration(),
                    {def.owner, body, inspection.declarationBehaviour()});
    }
    addArguments({def.owner, body}, inspection);
  }

  void describeThread(Symbol thread) {
    const Decl& decl = workspace_.decl(thread.owner);
    hover_.signature = fmt::format("thread {}", decl.name());
    if (decl.domain != kNone) hover_.signature += fmt::format(" at {}", decl.nameOf(decl.domain));
    if (decl.level != kNone)
      hover_.signature += " @ " + condensedText(decl, decl.levels[decl.level].span);
    const auto behaviour = Inspection(workspace_, thread.owner).declarationBehaviour();
    if (!behaviour) add(kUnknown);
    addBehaviour(
        {thread.owner, decl.body, behaviour, domainNamed(workspace_, thread.owner, decl.domain)});
  }

  void describeLocal() {
    const std::string name(decl_.textOf(*cursor_.name));
    const Inspection inspection(workspace_, cursor_.ref);
    const ExprId binder = bindersOf(decl_)[cursor_.local];
    const ExprId value = valueBoundTo(decl_, binder, cursor_.local);
    const bool isUse = cursor_.expr != kNone && decl_.exprs[cursor_.expr].span == *cursor_.name;
    const auto type =
        isUse ? inspection.typeOfExpr(cursor_.expr) : inspection.typeOfPattern(cursor_.local);
    if (isUse) {
      describeTyped(name, type,
                    {cursor_.ref, callOf(cursor_.expr), inspection.exprBehaviour(cursor_.expr)});
    } else {
      describeTyped(name, type, {cursor_.ref, value, inspection.patternBehaviour(cursor_.local)});
    }
    if (binder != kNone && decl_.exprs[binder].kind == ExprKind::Fun) {
      return addArguments({cursor_.ref, binder}, inspection, cursor_.local);
    }
    addSecrets(type, isUse ? secretsOfExpr(workspace_, {cursor_.ref, cursor_.expr})
                           : secretsOfPattern(workspace_, cursor_.ref, cursor_.local));
    addArguments({cursor_.ref, value}, inspection);
  }

  /// How an expression stands in the signature. Empty for one that has no hover of its own.
  [[nodiscard]] std::string outlineOf(const Expr& expr) const {
    constexpr std::size_t kLongestCode = 60;
    const std::string head = condensedText(decl_, expr.head);
    const std::string whole = condensedText(decl_, expr.span, kLongestCode);
    switch (expr.kind) {
      case ExprKind::Flow: return "(" + head + " in …)";
      case ExprKind::Allowed: return "(" + head + " then …)";
      case ExprKind::Spawn: return "(" + head + " do …)";
      case ExprKind::Fun: return head == "fun" ? "(fun …)" : "";
      case ExprKind::Let:
      case ExprKind::LetRec:
      case ExprKind::Match:
      case ExprKind::If:
      case ExprKind::While:
      case ExprKind::Atomic: return "(" + head + " …)";
      case ExprKind::Apply:
      case ExprKind::Deref:
      case ExprKind::Ref:
      case ExprKind::Assign:
      case ExprKind::Unary:
      case ExprKind::Binary: return "(" + whole + ")";
      case ExprKind::Unit:
      case ExprKind::Bool:
      case ExprKind::Int:
      case ExprKind::String:
      case ExprKind::Tuple:
      case ExprKind::List:
      case ExprKind::Annotated:
      case ExprKind::Record:
      case ExprKind::Update: return isOnCode() ? whole : "";
      case ExprKind::Local:  // These four are hovered at their names.
      case ExprKind::Global:
      case ExprKind::Construct:
      case ExprKind::Field:
      case ExprKind::Error:
      case ExprKind::Arm:
      case ExprKind::Sequence: break;
    }
    return "";
  }

  /// And not on a comment or on white space.
  [[nodiscard]] bool isOnCode() const {
    Token token = nextCodeToken(decl_.text, decl_.exprs[cursor_.expr].span.begin);
    while (token.span.end < cursor_.offset) token = nextCodeToken(decl_.text, token.span.end);
    return token.span.touches(cursor_.offset);
  }

  void describeConstruct(ExprId id) {
    const Expr& expr = decl_.exprs[id];
    const std::string head = outlineOf(expr);
    if (head.empty()) return;
    const auto policy =
        expr.policy == kNone ? std::nullopt : workspace_.policyOf(cursor_.ref, expr.policy);
    if (policy && expr.kind == ExprKind::Flow) {
      add("Of what is read inside, " + showReleases(lattice_, *policy));
    } else if (policy) {
      addDomains("The test succeeds at", {{.pairs = *policy}});
    }
    const Inspection inspection(workspace_, cursor_.ref, Inspection::Detail::Parts);
    const ExprId code = expr.kind == ExprKind::Spawn ? decl_.children(id).front() : id;
    const std::optional<TypeTree> type = inspection.typeOfExpr(id);
    describeTyped(head, type,
                  {cursor_.ref, code, inspection.exprBehaviour(id),
                   domainNamed(workspace_, cursor_.ref, expr.use)});
    addSecrets(type, secretsOfExpr(workspace_, {cursor_.ref, id}));
    if (expr.kind == ExprKind::Fun) addArguments({cursor_.ref, id}, inspection);
  }

  /// These come first, since they are what a reader of a value asks for.
  void addSecrets(const std::optional<TypeTree>& type,
                  const std::optional<std::vector<CarriedSecret>>& secrets) {
    if (!type || !secrets || hasUnknownEffect(cursor_.ref)) return;
    const std::vector<std::string> lines =
        describeSecrets(workspace_, cursor_.ref, type->kind, *secrets);
    hover_.facts.insert(hover_.facts.begin(), lines.begin(), lines.end());
  }

  void addArguments(Place function, const Inspection& inspection, PatternId only = kNone) {
    const std::vector<ExprId> funs =
        leadingFunctions(workspace_.decl(function.decl), function.expr);
    if (funs.empty() || hasUnknownEffect(function.decl)) return;
    for (std::string& line :
         describeArguments(workspace_, {function.decl, funs[0]}, inspection, only)) {
      add(std::move(line));
    }
  }

  void describeTyped(const std::string& what, const std::optional<TypeTree>& type,
                     const DescribedCode& code) {
    hover_.signature = type ? what + " : " + showType(workspace_, file_, *type) : what;
    if (!type) add(kUnknown);
    addBehaviour(code);
  }

  void addBehaviour(const DescribedCode& code) {
    if (!code.behaviour) return;
    if (hasUnknownEffect(code.ref)) return add(kUnknown);
    for (std::string& line : describeBehaviour(workspace_, file_, code)) add(std::move(line));
  }

  void addDomains(std::string_view verb, const Declassification& effect) {
    add(describeAdmitting(workspace_, file_, verb, effect));
  }

  bool hasUnknownEffect(DeclRef ref) {
    if (!ofUnknownEffect_) ofUnknownEffect_ = declarationsOfUnknownEffect(workspace_, file_);
    return ofUnknownEffect_->contains(ref);
  }

  void add(std::string fact) { hover_.facts.push_back(std::move(fact)); }

  [[nodiscard]] std::string readableBy(LevelId level) const {
    const bool isClosedSet = level != kPublic && level != kNobody;
    return (isClosedSet ? "Readable only by " : "Readable by ") + showReaders(lattice_, level);
  }

  /// The whole call of which `name` is the function; `name` itself if it is not called.
  [[nodiscard]] ExprId callOf(ExprId name) const {
    const std::vector<ExprId> parents = parentsOf(decl_);
    ExprId call = name;
    while (parents[call] != kNone && decl_.exprs[parents[call]].kind == ExprKind::Apply &&
           decl_.children(parents[call]).front() == call) {
      call = parents[call];
    }
    return call;
  }

  static constexpr const char* kUnknown =
      "Its effects are unknown, because of an error in it or in what it uses";

  const Workspace& workspace_;
  Lattice& lattice_;
  const Cursor& cursor_;
  const Decl& decl_;
  FileId file_;
  std::optional<std::set<DeclRef>> ofUnknownEffect_;
  Hover hover_;
};

}  // namespace

std::optional<Hover> hoverAt(const Workspace& workspace, FileId file, Position position) {
  const Cursor cursor = cursorAt(workspace, file, position);
  return HoverBuilder(workspace, cursor).build();
}

}  // namespace dsec::ide
