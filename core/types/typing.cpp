#include "core/types/typing.h"

#include <algorithm>
#include <utility>

#include "core/text/phrases.h"
#include "core/types/exhaustive.h"
#include "core/types/mismatch.h"

namespace dsec {
namespace {

constexpr std::size_t kMostTypeErrors = 100;

Typing blankTyping(const Resolved& names, GroupExprId firstSite) {
  const Decl& decl = names.decl();
  return {.names = &names,
          .firstSite = firstSite,
          .exprs = std::vector<ShapeId>(decl.exprs.size(), kNone),
          .patterns = std::vector<ShapeId>(decl.patterns.size(), kNone),
          .written = std::vector<ShapeId>(decl.types.size(), kNone),
          .instances = std::vector<Slice>(decl.exprs.size()),
          .members = std::vector<MemberRef>(decl.uses.size())};
}

/// One declaration's inference. An expression that fails keeps the type that was asked of it.
class ShapeInference {
 public:
  ShapeInference(Typing& typing, Shapes& shapes, const LevelNamer& levelName,
                 std::span<const Typing> peers = {}, const Fragment* fragment = nullptr)
      : typing_(typing),
        decl_(typing.decl()),
        shapes_(shapes),
        levelName_(levelName),
        peers_(peers),
        fragment_(fragment),
        matchBudget_(decl_.patterns.size(), "match") {}

  void declaration() {
    if (decl_.kind != DeclKind::Thread) requireValue();
    if (decl_.kind == DeclKind::Var) {
      expect(decl_.body, shapes_.part(cell(), 0), Need::Written, kNone);
    } else if (decl_.kind == DeclKind::Def) {
      function(decl_.body, typing_.shape, decl_.names.empty() ? decl_.span : decl_.names[0]);
    } else {
      typing_.shape = infer(decl_.body);
    }
  }

  ShapeId cell() {
    const CellLevelId level = shapes_.cellLevel(typing_.names->level(decl_.level));
    return typing_.shape = shapes_.ref(written(decl_.type), level);
  }

  void fragment() {
    typing_.shape = shapes_.variable();
    if (fragment_->self != kNone) typing_.patterns[fragment_->self] = typing_.shape;
    function(fragment_->root, typing_.shape, {});
  }

  void requireFunctionForRequires() {
    if (decl_.kind != DeclKind::Def || decl_.policy == kNone || typing_.isIllTyped) return;
    const ShapeKind kind = shapes_.kind(typing_.shape);
    if (kind == ShapeKind::Arrow || kind == ShapeKind::Variable) return;
    report({{.code = DiagnosticCode::TypeMismatch,
             .span = decl_.policies[decl_.policy].span,
             .title = ticked(decl_.name()) + " is no function, so it cannot have `requires`",
             .help = "remove the `requires`, or give it a parameter, such as `()`"}});
  }

 private:
  void report(TypeError error) {
    typing_.isIllTyped |= error.diagnostic.code != DiagnosticCode::IncompleteMatch;
    typing_.errors.push_back(std::move(error));
  }

  bool agree(Mismatch place) {
    place.clash = shapes_.unify(place.found, place.needed);
    if (place.clash == Shapes::Clash::None) return true;
    if (++mismatches_ <= kMostTypeErrors)
      report(explainMismatch(decl_, shapes_, levelName_, place));
    return false;
  }

  /// The part of `id` that gives it its value.
  [[nodiscard]] ExprId resultOf(ExprId id) const {
    for (;; id = decl_.children(id).back()) {
      const ExprKind kind = decl_.exprs[id].kind;
      if (kind != ExprKind::Sequence && kind != ExprKind::Let && kind != ExprKind::LetRec &&
          kind != ExprKind::Flow) {
        return id;
      }
    }
  }

  bool expect(ExprId id, ShapeId needed, Need need, ExprId cause) {
    const ShapeId found = infer(id);
    const ExprId result = resultOf(id);
    return agree({decl_.exprs[result].span, result, cause, found, needed, need});
  }

  void requireValue() {
    const ExprId computation = firstComputation(decl_, decl_.body);
    if (computation == kNone) return;
    report({{.code = DiagnosticCode::NotAValue,
             .span = decl_.exprs[computation].span,
             .title = ticked(decl_.name()) + " must be given a value",
             .label = "this would have to be computed, and only threads compute",
             .help = decl_.kind == DeclKind::Var
                         ? "start with a literal, and assign this in a thread"
                         : "write the result, or make it a function: " +
                               ticked("def " + std::string(decl_.name()) + " () = …")}});
  }

  ShapeId written(TypeExprId id) {
    if (id == kNone) return shapes_.variable();
    const TypeExpr& type = decl_.types[id];
    std::vector<ShapeId> parts;
    for (const TypeExprId part : decl_.linked(type.parts)) parts.push_back(written(part));
    ShapeId& shape = typing_.written[id];
    switch (type.kind) {
      case TypeExpr::Kind::Unit: return shape = Shapes::kUnit;
      case TypeExpr::Kind::Bool: return shape = Shapes::kBool;
      case TypeExpr::Kind::Int: return shape = Shapes::kInt;
      case TypeExpr::Kind::String: return shape = Shapes::kString;
      case TypeExpr::Kind::Tuple: return shape = shapes_.tuple(parts);
      case TypeExpr::Kind::List: return shape = shapes_.list(parts[0]);
      case TypeExpr::Kind::Arrow: return shape = shapes_.arrow(parts[0], parts[1]);
      case TypeExpr::Kind::Ref:
        return shape = shapes_.ref(parts[0], shapes_.cellLevel(typing_.names->level(type.level)));
      case TypeExpr::Kind::Variable: return shape = writtenVariable(type.span);
      default: return shape = shapes_.variable();
    }
  }

  ShapeId writtenVariable(Span span) {
    const auto [place, isNew] = writtenVariables_.try_emplace(decl_.textOf(span), kNone);
    if (!isNew) return place->second;
    if (decl_.kind == DeclKind::Var && fragment_ == nullptr && writtenVariables_.size() == 1) {
      report({{.code = DiagnosticCode::TypeMismatch,
               .span = span,
               .title = "a `var` cannot have the type variable " + ticked(decl_.textOf(span)),
               .label = "what one thread stores, another could read at a different type",
               .help = "write the one type that the cell holds"}});
    }
    return place->second = shapes_.outermostVariable();
  }

  /// False if the pattern cannot match such a value.
  bool bind(PatternId id, ShapeId value) {
    const Pattern& pattern = decl_.patterns[id];
    const auto parts = decl_.linked(pattern.parts);
    typing_.patterns[id] = value;
    std::vector<ShapeId> inner;
    ShapeId own = value;
    switch (pattern.kind) {
      case Pattern::Kind::Unit: own = Shapes::kUnit; break;
      case Pattern::Kind::Bool: own = Shapes::kBool; break;
      case Pattern::Kind::Int: own = Shapes::kInt; break;
      case Pattern::Kind::String: own = Shapes::kString; break;
      case Pattern::Kind::Annotated: inner = {own = written(pattern.type)}; break;
      case Pattern::Kind::Tuple:
        for (std::size_t count = parts.size(); count > 0; --count) {
          inner.push_back(shapes_.variable());
        }
        own = shapes_.tuple(inner);
        break;
      case Pattern::Kind::List:
      case Pattern::Kind::Cons:
        own = shapes_.list(shapes_.variable());
        inner.assign(parts.size(), shapes_.part(own, 0));
        if (pattern.kind == Pattern::Kind::Cons) inner[1] = own;
        break;
      default: return true;
    }
    bool fits = agree({pattern.span, kNone, kNone, own, value, Need::Pattern});
    for (std::size_t index = 0; index < parts.size(); ++index) {
      fits &= bind(parts[index], inner[index]);
    }
    return fits;
  }

  void requireComplete(std::span<const PatternId> patterns, Span span, ExprId match) {
    if (fragment_ != nullptr || decl_.broken) return;
    std::vector<std::string> missing = missingPatterns(decl_, patterns, matchBudget_);
    if (!missing.empty()) report(explainMissingCases(span, match, std::move(missing)));
  }

  void bindAlone(PatternId pattern, ShapeId value) {
    if (bind(pattern, value)) requireComplete({&pattern, 1}, decl_.patterns[pattern].span, kNone);
  }

  /// Gives `self` its parameters before the body is seen, so that a wrong recursive call is
  /// reported at the call.
  void function(ExprId id, ShapeId self, Span name) {
    std::vector<ExprId> funs;
    for (; decl_.exprs[id].kind == ExprKind::Fun; id = decl_.children(id)[0]) funs.push_back(id);
    for (const ExprId fun : funs) bindAlone(decl_.exprs[fun].pattern, shapes_.variable());
    const ShapeId result = shapes_.variable();
    ShapeId whole = result;
    for (auto fun = funs.rbegin(); fun != funs.rend(); ++fun) {
      whole = shapes_.arrow(typing_.patterns[decl_.exprs[*fun].pattern], whole);
      typing_.exprs[*fun] = whole;
    }
    agree({name, kNone, kNone, whole, self, Need::OwnUses});
    expect(id, result, Need::OwnUses, kNone);
  }

  ShapeId name(ExprId id) {
    const Expr& expr = decl_.exprs[id];
    std::vector<LevelInstance>& levels = typing_.levelInstances;
    const auto first = static_cast<std::uint32_t>(levels.size());
    ShapeId shape = kNone;
    if (expr.kind == ExprKind::Global) {
      if (const std::uint32_t peer = typing_.names->peerOf(expr.use); peer != kNone) {
        shape = peers_[peer].shape;
      } else if (const Meaning* meaning = typing_.names->meaningOf(expr.use)) {
        const GroupExprId origin = meaning->kind == DeclKind::Var ? typing_.firstSite + id : kNone;
        shape = shapes_.instantiate(*meaning->type, levels, origin);
      }
    } else if (typing_.patterns[expr.pattern] != kNone) {
      shape = shapes_.instantiate(typing_.patterns[expr.pattern], levels);
    } else if (fragment_ != nullptr && fragment_->free.contains(expr.pattern)) {
      shape = shapes_.instantiate(*fragment_->free.at(expr.pattern), levels);
    }
    typing_.instances[id] = {first, static_cast<std::uint32_t>(levels.size()) - first};
    return shape == kNone ? shapes_.variable() : shape;
  }

  ShapeId contentOf(ExprId access) {
    const ExprId cell = decl_.children(access)[0];
    const ShapeId found = infer(cell);
    if (shapes_.kind(found) == ShapeKind::Ref) return shapes_.part(found, 0);
    const ShapeId content = shapes_.variable();
    const ShapeId needed = shapes_.ref(content, shapes_.cellLevel(kNone));
    agree({decl_.exprs[cell].span, cell, access, found, needed, Need::Cell});
    return content;
  }

  ShapeId binary(ExprId id) {
    const auto operands = decl_.children(id);
    const auto both = [&](ShapeId operand, ShapeId result) {
      bool fits = true;
      for (const ExprId each : operands) {
        fits = expect(each, fits ? operand : shapes_.variable(), Need::Operand, id) && fits;
      }
      if (!fits && result == operand) return shapes_.variable();
      return result;
    };
    switch (decl_.exprs[id].op) {
      case Operator::Or:
      case Operator::And:
      case Operator::Not: return both(Shapes::kBool, Shapes::kBool);
      case Operator::Less:
      case Operator::LessEqual:
      case Operator::Greater:
      case Operator::GreaterEqual: return both(Shapes::kInt, Shapes::kBool);
      case Operator::Concat: return both(Shapes::kString, Shapes::kString);
      case Operator::Equal:
      case Operator::NotEqual: {
        // A fragment does not know the types of the plain data that it was given.
        const ShapeId operand = fragment_ ? shapes_.variable() : shapes_.comparableVariable();
        const bool isComparable = expect(operands[0], operand, Need::Compared, id);
        expect(operands[1], isComparable ? operand : shapes_.variable(), Need::Compared, id);
        return Shapes::kBool;
      }
      case Operator::Cons: {
        const ShapeId list = shapes_.list(infer(operands[0]));
        expect(operands[1], list, Need::Operand, id);
        return list;
      }
      default: return both(Shapes::kInt, Shapes::kInt);
    }
  }

  ShapeId apply(ExprId id) {
    const auto parts = decl_.children(id);
    ShapeId callee = infer(parts[0]);
    if (shapes_.kind(callee) != ShapeKind::Arrow) {
      const ShapeId parameter = shapes_.variable();
      const ShapeId needed = shapes_.arrow(parameter, shapes_.variable());
      agree({decl_.exprs[parts[0]].span, parts[0], id, callee, needed, Need::Function});
      callee = needed;
    }
    // After one wrong argument, it is not clear what the call was meant to be.
    const bool fits = expect(parts[1], shapes_.part(callee, 0), Need::Argument, id);
    return fits ? shapes_.part(callee, 1) : shapes_.variable();
  }

  ShapeId let(ExprId id) {
    const Expr& expr = decl_.exprs[id];
    const ExprId bound = decl_.children(id)[0];
    const bool isValue = firstComputation(decl_, bound) == kNone;
    if (isValue) shapes_.enterLet();
    if (expr.kind == ExprKind::LetRec) {
      typing_.patterns[expr.pattern] = shapes_.variable();
      function(bound, typing_.patterns[expr.pattern], decl_.patterns[expr.pattern].span);
    } else {
      bindAlone(expr.pattern, infer(bound));
    }
    if (isValue) shapes_.leaveLet(typing_.patterns[expr.pattern]);
    return infer(decl_.children(id)[1]);
  }

  /// The one type of several branches or elements; an unknown if they have none.
  ShapeId common(std::span<const ExprId> alternatives, Need need) {
    if (alternatives.empty()) return shapes_.variable();
    const ShapeId first = infer(alternatives[0]);
    bool fits = true;
    for (const ExprId other : alternatives.subspan(1)) {
      fits &= expect(other, first, need, resultOf(alternatives[0]));
    }
    return fits ? first : shapes_.variable();
  }

  ShapeId match(ExprId id) {
    const auto parts = decl_.children(id);
    ShapeId subject = infer(parts[0]);
    std::vector<PatternId> patterns;
    std::vector<ExprId> bodies;
    bool fits = true;
    for (const ExprId arm : parts.subspan(1)) {
      patterns.push_back(decl_.exprs[arm].pattern);
      bodies.push_back(decl_.children(arm)[0]);
      if (bind(patterns.back(), subject)) continue;
      if (fits && shapes_.kind(subject) == ShapeKind::Ref) blameUnreadSubject(parts[0]);
      fits = false;
      subject = shapes_.variable();
    }
    if (fits) requireComplete(patterns, decl_.exprs[id].head, id);
    return common(bodies, Need::OtherBranch);
  }

  void blameUnreadSubject(ExprId subject) {
    if (mismatches_ > kMostTypeErrors) return;
    typing_.errors.back().unreadCell = subject;
    typing_.errors.back().diagnostic.help =
        "the subject of the `match` is a cell; read it with `!`";
  }

  ShapeId branches(ExprId id, std::span<const ExprId> arms) {
    if (arms.size() == 2) return common(arms, Need::OtherBranch);
    return expect(arms[0], Shapes::kUnit, Need::NoElse, id) ? Shapes::kUnit : shapes_.variable();
  }

  ShapeId infer(ExprId id) { return typing_.exprs[id] = inferByKind(id); }

  ShapeId inferByKind(ExprId id) {
    const Expr& expr = decl_.exprs[id];
    const auto parts = decl_.children(id);
    switch (expr.kind) {
      case ExprKind::Unit: return Shapes::kUnit;
      case ExprKind::Bool: return Shapes::kBool;
      case ExprKind::Int: return Shapes::kInt;
      case ExprKind::String: return Shapes::kString;
      case ExprKind::Local:
      case ExprKind::Global: return name(id);
      case ExprKind::Tuple: {
        std::vector<ShapeId> elements;
        for (const ExprId part : parts) elements.push_back(infer(part));
        return shapes_.tuple(elements);
      }
      case ExprKind::List: return shapes_.list(common(parts, Need::OtherElement));
      case ExprKind::Annotated: {
        const ShapeId shape = written(expr.type);
        expect(parts[0], shape, Need::Written, id);
        return shape;
      }
      case ExprKind::Deref: return contentOf(id);
      case ExprKind::Ref: {
        const ShapeId content = infer(parts[0]);
        return shapes_.ref(content, shapes_.cellLevel(typing_.names->level(expr.level)));
      }
      case ExprKind::Assign:
        expect(parts[1], contentOf(id), Need::Content, id);
        return Shapes::kUnit;
      case ExprKind::Unary:
      case ExprKind::Binary: return binary(id);
      case ExprKind::Apply: return apply(id);
      case ExprKind::Fun: {
        const ShapeId parameter = shapes_.variable();
        bindAlone(expr.pattern, parameter);
        return shapes_.arrow(parameter, infer(parts[0]));
      }
      case ExprKind::Let:
      case ExprKind::LetRec: return let(id);
      case ExprKind::Match: return match(id);
      case ExprKind::If:
        expect(parts[0], Shapes::kBool, Need::Condition, id);
        return branches(id, parts.subspan(1));
      case ExprKind::Allowed: return branches(id, parts);
      case ExprKind::While: expect(parts[0], Shapes::kBool, Need::Condition, id); [[fallthrough]];
      case ExprKind::Spawn:
        expect(parts.back(), Shapes::kUnit, Need::UnitBody, id);
        return Shapes::kUnit;
      case ExprKind::Flow:
      case ExprKind::Sequence:
        for (const ExprId part : parts) infer(part);
        return typing_.exprs[parts.back()];
      default:
        for (const ExprId part : parts) infer(part);
        return shapes_.variable();
    }
  }

  Typing& typing_;
  const Decl& decl_;
  Shapes& shapes_;
  const LevelNamer& levelName_;
  std::span<const Typing> peers_;
  const Fragment* fragment_;
  Budget matchBudget_;
  std::unordered_map<std::string_view, ShapeId> writtenVariables_;
  std::size_t mismatches_ = 0;
};

std::string unnamedLevel(LevelId /*level*/) { return "…"; }

}  // namespace

std::uint32_t memberAt(std::span<const Typing> group, GroupExprId site) {
  const auto next = std::partition_point(
      group.begin(), group.end(), [&](const Typing& member) { return member.firstSite <= site; });
  return static_cast<std::uint32_t>(next - group.begin()) - 1;
}

std::size_t expressionCount(std::span<const Typing> group) {
  return group.empty() ? 0 : group.back().firstSite + group.back().exprs.size();
}

ExprId firstComputation(const Decl& decl, ExprId expr) {
  switch (decl.exprs[expr].kind) {
    case ExprKind::Unit:
    case ExprKind::Bool:
    case ExprKind::Int:
    case ExprKind::String:
    case ExprKind::Local:
    case ExprKind::Global:
    case ExprKind::Fun: return kNone;
    case ExprKind::Binary:
      if (decl.exprs[expr].op != Operator::Cons) return expr;
      [[fallthrough]];
    case ExprKind::Tuple:
    case ExprKind::List:
    case ExprKind::Annotated:
      for (const ExprId part : decl.children(expr)) {
        if (const ExprId found = firstComputation(decl, part); found != kNone) return found;
      }
      return kNone;
    default: return expr;
  }
}

std::vector<Typing> inferShapes(std::span<const Resolved> group, Shapes& shapes,
                                const LevelNamer& levelName) {
  std::vector<Typing> typings;
  typings.reserve(group.size());
  GroupExprId firstSite = 0;
  for (const Resolved& member : group) {
    typings.push_back(blankTyping(member, firstSite));
    typings.back().shape = shapes.variable();
    firstSite += static_cast<GroupExprId>(member.decl().exprs.size());
  }
  for (Typing& typing : typings) ShapeInference(typing, shapes, levelName, typings).declaration();
  for (Typing& typing : typings) {
    ShapeInference(typing, shapes, levelName).requireFunctionForRequires();
  }
  return typings;
}

Typing inferCellShape(const Resolved& var, Shapes& shapes) {
  Typing typing = blankTyping(var, 0);
  const LevelNamer levelName = unnamedLevel;
  ShapeInference(typing, shapes, levelName).cell();
  return typing;
}

Typing inferFragmentShapes(const Resolved& names, const Fragment& fragment, Shapes& shapes) {
  Typing typing = blankTyping(names, 0);
  const LevelNamer levelName = unnamedLevel;
  ShapeInference(typing, shapes, levelName, {}, &fragment).fragment();
  return typing;
}

}  // namespace dsec
