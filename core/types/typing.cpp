#include "core/types/typing.h"

#include <algorithm>
#include <deque>
#include <stdexcept>
#include <utility>

#include "core/types/pattern_inference.h"

namespace dsec {
namespace {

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
  ShapeInference(Typing& typing, Shapes& shapes, std::span<const Typing> peers = {},
                 const Fragment* fragment = nullptr)
      : typing_(typing),
        decl_(typing.decl()),
        shapes_(shapes),
        peers_(peers),
        fragment_(fragment),
        log_(typing, shapes),
        fields_(typing, shapes, log_, fragment != nullptr),
        patterns_(typing, shapes, log_, fields_, fragment != nullptr) {}

  void declaration() {
    if (decl_.kind != DeclKind::Thread) requireConstant();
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
    return typing_.shape = shapes_.ref(patterns_.written(decl_.type), level);
  }

  void fragment() {
    typing_.shape = shapes_.variable();
    if (fragment_->self != kNone) typing_.patterns[fragment_->self] = typing_.shape;
    function(fragment_->root, typing_.shape, {});
    fields_.finish();
  }

  /// What can be judged only when all of the group is inferred.
  void finish() {
    fields_.finish();
    patterns_.finish();
    requireFunctionForRequires();
  }

 private:
  void requireFunctionForRequires() {
    if (decl_.kind != DeclKind::Def || decl_.policy == kNone || typing_.isIllTyped) return;
    const ShapeKind kind = shapes_.kind(typing_.shape);
    if (kind == ShapeKind::Arrow || kind == ShapeKind::Variable) return;
    log_.report(decl_.policies[decl_.policy].span, TypeError::RequiresWithoutFunction{});
  }

  /// The part of `id` that gives it its value.
  [[nodiscard]] ExprId resultOf(ExprId id) const {
    for (;; id = decl_.children(id).back()) {
      const ExprKind kind = decl_.exprs[id].kind;
      if (kind != ExprKind::Sequence && kind != ExprKind::Let && kind != ExprKind::LetRec &&
          kind != ExprKind::Flow && kind != ExprKind::Atomic) {
        return id;
      }
    }
  }

  bool expect(ExprId id, ShapeId needed, Need need, ExprId cause, UseId member = kNone) {
    const ShapeId found = infer(id, needed);
    const ExprId result = resultOf(id);
    return log_.agree({decl_.exprs[result].span, result, cause, found, needed, need, member});
  }

  void requireConstant() {
    const ExprId computation = firstNonConstant(decl_, decl_.body);
    if (computation != kNone) log_.report(decl_.exprs[computation].span, TypeError::NotConstant{});
  }

  /// Gives `self` its parameters before the body is seen, so that a wrong recursive call is
  /// reported at the call.
  void function(ExprId id, ShapeId self, Span name) {
    std::vector<ExprId> funs;
    for (; decl_.exprs[id].kind == ExprKind::Fun; id = decl_.children(id)[0]) funs.push_back(id);
    for (const ExprId fun : funs) patterns_.bindAlone(decl_.exprs[fun].pattern, shapes_.variable());
    const ShapeId result = shapes_.variable();
    ShapeId whole = result;
    for (auto fun = funs.rbegin(); fun != funs.rend(); ++fun) {
      whole = shapes_.arrow(typing_.patterns[decl_.exprs[*fun].pattern], whole);
      typing_.exprs[*fun] = whole;
    }
    log_.agree({name, kNone, kNone, whole, self, Need::OwnUses});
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
      } else if (const Meaning* meaning = typing_.names->meaningOf(expr.use);
                 meaning && meaning->type) {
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
    log_.agree({decl_.exprs[cell].span, cell, access, found, needed, Need::Cell});
    return content;
  }

  ShapeId operation(ExprId id) {
    const auto operands = decl_.children(id);
    const auto all = [&](ShapeId operand, ShapeId result) {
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
      case Operator::Not: return all(Shapes::kBool, Shapes::kBool);
      case Operator::Less:
      case Operator::LessEqual:
      case Operator::Greater:
      case Operator::GreaterEqual: return all(Shapes::kInt, Shapes::kBool);
      case Operator::Add:
      case Operator::Subtract:
      case Operator::Multiply:
      case Operator::Divide:
      case Operator::Remainder:
      case Operator::Negate: return all(Shapes::kInt, Shapes::kInt);
      case Operator::Concat: return all(Shapes::kString, Shapes::kString);
      case Operator::StringOfInt: return all(Shapes::kInt, Shapes::kString);
      case Operator::StringLength: return all(Shapes::kString, Shapes::kInt);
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
      case Operator::None: break;
    }
    throw std::logic_error("an operation has no operator");
  }

  ShapeId construct(ExprId id) {
    const Expr& expr = decl_.exprs[id];
    const auto parts = decl_.children(id);
    const ShapeId variant = patterns_.variantOf(expr.use);
    const MemberRef constructor = typing_.members[expr.use];
    if (constructor.definition == nullptr) return unknown(parts);
    const ShapeId payload = shapes_.memberOf(variant, constructor.index);
    if (parts.empty()) return payload == kNone ? variant : shapes_.arrow(payload, variant);
    if (payload == kNone) {
      log_.report(decl_.uses[expr.use].span, TypeError::WrongPayload{constructor});
      return unknown(parts);
    }
    // After a wrong payload, a curried call such as `Put "a" 1` should draw no second error.
    return expect(parts[0], payload, Need::Member, id, expr.use) ? variant : shapes_.variable();
  }

  /// `{x = 1}`, or `{r with x = 1}`. `hint` is the shape that its place asks for, or kNone.
  ShapeId record(ExprId id, ShapeId hint) {
    const auto fields = decl_.linked(decl_.exprs[id].fields);
    const auto values = decl_.children(id).last(fields.size());
    FieldMention mention{.expr = id, .fields = {fields.begin(), fields.end()}};
    if (decl_.exprs[id].kind == ExprKind::Update) {
      mention.expr = decl_.children(id)[0];
      mention.record = infer(mention.expr);
    } else {
      const TypeDefinition* asked = hint == kNone ? nullptr : shapes_.definitionOf(hint);
      mention.form = FieldMention::Form::Whole;
      mention.record = asked && asked->isRecord ? shapes_.instanceOf(*asked) : shapes_.variable();
    }
    mention.span = decl_.exprs[mention.expr].span;
    const ShapeId whole = mention.record;
    const std::size_t waiting = fields_.mark();
    const std::vector<ShapeId> needed = fields_.shapesOf(std::move(mention));
    const bool isKnown = fields_.mark() > waiting ||
                         (!fields.empty() && typing_.members[fields[0]].definition != nullptr);
    for (std::size_t index = 0; index < fields.size(); ++index) {
      expect(values[index], needed[index], Need::Member, id, fields[index]);
    }
    return isKnown ? whole : shapes_.variable();
  }

  ShapeId field(ExprId id) {
    const ExprId record = decl_.children(id)[0];
    return fields_.shapesOf({FieldMention::Form::Part,
                             decl_.exprs[record].span,
                             record,
                             infer(record),
                             {decl_.exprs[id].use}})[0];
  }

  ShapeId unknown(std::span<const ExprId> parts) {
    for (const ExprId part : parts) infer(part);
    return shapes_.variable();
  }

  ShapeId apply(ExprId id) {
    const auto parts = decl_.children(id);
    ShapeId callee = infer(parts[0]);
    if (shapes_.kind(callee) != ShapeKind::Arrow) {
      const ShapeId parameter = shapes_.variable();
      const ShapeId needed = shapes_.arrow(parameter, shapes_.variable());
      log_.agree({decl_.exprs[parts[0]].span, parts[0], id, callee, needed, Need::Function});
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
    const std::size_t waiting = fields_.mark();
    if (isValue) shapes_.enterLet();
    if (expr.kind == ExprKind::LetRec) {
      typing_.patterns[expr.pattern] = shapes_.variable();
      function(bound, typing_.patterns[expr.pattern], decl_.patterns[expr.pattern].span);
    } else {
      patterns_.bindAlone(expr.pattern, infer(bound));
    }
    if (isValue) {
      fields_.settleSince(waiting);
      shapes_.leaveLet(patterns_.shapesIn(expr.pattern));
    }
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
    patterns_.bindArms(id, infer(parts[0]));
    std::vector<ExprId> bodies;
    for (const ExprId arm : parts.subspan(1)) bodies.push_back(decl_.children(arm)[0]);
    return common(bodies, Need::OtherBranch);
  }

  ShapeId branches(ExprId id, std::span<const ExprId> arms) {
    if (arms.size() == 2) return common(arms, Need::OtherBranch);
    return expect(arms[0], Shapes::kUnit, Need::NoElse, id) ? Shapes::kUnit : shapes_.variable();
  }

  ShapeId infer(ExprId id, ShapeId hint = kNone) {
    return typing_.exprs[id] = inferByKind(id, hint);
  }

  ShapeId inferByKind(ExprId id, ShapeId hint) {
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
        const ShapeId shape = patterns_.written(expr.type);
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
      case ExprKind::Binary: return operation(id);
      case ExprKind::Apply: return apply(id);
      case ExprKind::Fun: {
        const ShapeId parameter = shapes_.variable();
        patterns_.bindAlone(expr.pattern, parameter);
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
      case ExprKind::Atomic:
      case ExprKind::Flow:
      case ExprKind::Sequence:
        for (const ExprId part : parts) infer(part);
        return typing_.exprs[parts.back()];
      case ExprKind::Construct: return construct(id);
      case ExprKind::Record:
      case ExprKind::Update: return record(id, hint);
      case ExprKind::Field: return field(id);
      case ExprKind::Error:
      case ExprKind::Arm: return unknown(parts);
    }
    throw std::logic_error("not a kind of expression");
  }

  Typing& typing_;
  const Decl& decl_;
  Shapes& shapes_;
  std::span<const Typing> peers_;
  const Fragment* fragment_;
  ErrorLog log_;
  FieldChooser fields_;
  PatternInference patterns_;
};

}  // namespace

std::uint32_t memberAt(std::span<const Typing> group, GroupExprId site) {
  const auto next = std::partition_point(
      group.begin(), group.end(), [&](const Typing& member) { return member.firstSite <= site; });
  return static_cast<std::uint32_t>(next - group.begin()) - 1;
}

std::size_t expressionCount(std::span<const Typing> group) {
  return group.empty() ? 0 : group.back().firstSite + group.back().exprs.size();
}

std::vector<Typing> inferShapes(std::span<const Resolved> group, Shapes& shapes) {
  std::vector<Typing> typings;
  typings.reserve(group.size());
  GroupExprId firstSite = 0;
  for (const Resolved& member : group) {
    typings.push_back(blankTyping(member, firstSite));
    typings.back().shape = shapes.variable();
    firstSite += static_cast<GroupExprId>(member.decl().exprs.size());
  }
  if (typings.size() == 1) {
    ShapeInference alone(typings[0], shapes, typings);
    alone.declaration();
    alone.finish();
    return typings;
  }
  std::deque<ShapeInference> members;
  for (Typing& typing : typings) members.emplace_back(typing, shapes, typings).declaration();
  for (ShapeInference& member : members) member.finish();
  return typings;
}

Typing inferCellShape(const Resolved& var, Shapes& shapes) {
  Typing typing = blankTyping(var, 0);
  ShapeInference(typing, shapes).cell();
  return typing;
}

Typing inferFragmentShapes(const Resolved& names, const Fragment& fragment, Shapes& shapes) {
  Typing typing = blankTyping(names, 0);
  ShapeInference(typing, shapes, {}, &fragment).fragment();
  return typing;
}

}  // namespace dsec
