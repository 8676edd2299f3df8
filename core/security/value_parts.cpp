#include "core/security/value_parts.h"

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

namespace dsec {
namespace {

using TypeGroup = const std::vector<const TypeDefinition*>*;

/// Rebuilds the content of one member, with something else where it holds its own type.
class RecursiveParts {
 public:
  RecursiveParts(Solver& solver, const TypeDefinition& own, std::function<Reads(Reads)> replace)
      : solver_(solver), own_(own.group.get()), replace_(std::move(replace)) {}

  Reads rebuild(Reads value, const WrittenType& type) {
    if (!holdsOwnType(type)) return value;
    if (groupOf(type) == own_) return replace_(value);
    ReadSets& sets = solver_.sets();
    Reads whole = sets.own(value);
    const auto part = [&](Label label, const WrittenType& inner) {
      whole = sets.unite(whole, sets.place(label, rebuild(sets.partOf(value, label), inner)));
    };
    if (type.kind != ShapeKind::Named) {
      for (std::uint32_t index = 0; index < type.parts.size(); ++index) {
        part(type.kind == ShapeKind::List ? Label::element() : Label::component(index),
             *type.parts[index]);
      }
      return whole;
    }
    // As in `Node of tree option`. The other type is folded already, if it is recursive.
    for (const TypeDefinition* other : *type.definition->group) {
      for (const TypeDefinition::Member& member : other->members) {
        if (member.type) part(Label::member(member.name), *withoutRecursion(member.type, type));
      }
    }
    return whole;
  }

 private:
  static TypeGroup groupOf(const WrittenType& type) {
    return type.definition == nullptr ? nullptr : type.definition->group.get();
  }

  /// A member of the declared type `whole`, with its arguments in place and `unit` for its own
  /// group.
  WrittenTypePtr withoutRecursion(const WrittenTypePtr& member, const WrittenType& whole) {
    solver_.budget().spendOnObject();
    if (groupOf(*member) == groupOf(whole)) return finished({.kind = ShapeKind::Unit});
    if (member->kind == ShapeKind::Variable && member->variable != kNone)
      return whole.parts[member->variable];
    WrittenType copy = *member;
    for (WrittenTypePtr& part : copy.parts) part = withoutRecursion(part, whole);
    return finished(std::move(copy));
  }

  /// Cells and functions do not count, since a value carries nothing of what they hold or give.
  bool holdsOwnType(const WrittenType& type) {
    solver_.budget().spend();
    if (type.kind == ShapeKind::Ref || type.kind == ShapeKind::Arrow) return false;
    return groupOf(type) == own_ ||
           std::any_of(type.parts.begin(), type.parts.end(),
                       [&](const WrittenTypePtr& part) { return holdsOwnType(*part); });
  }

  Solver& solver_;
  TypeGroup own_;
  std::function<Reads(Reads)> replace_;
};

class CodeSearch {
 public:
  explicit CodeSearch(EffectTypes& types)
      : types_(types), sets_(types.solver().sets()), shapes_(types.shapes()) {}

  Reads codeOf(Reads value, ShapeId shape) {
    if (value == kNone || shape == kNone || shapes_.isPlain(shape)) return kNone;
    if (++visited_ > kMostPartsVisited) return sets_.all(value);
    Reads code = kNone;
    switch (shapes_.kind(shape)) {
      case ShapeKind::Unit:
      case ShapeKind::Bool:
      case ShapeKind::Int:
      case ShapeKind::String: break;
      case ShapeKind::Variable:
        return shapes_.isComparableVariable(shape) ? kNone
                                                   : sets_.codeOf(value, shapes_.find(shape));
      case ShapeKind::Arrow: return sets_.all(sets_.partOf(value, Label::code()));
      case ShapeKind::Ref: return codeOfCell(sets_.own(value), shape);
      case ShapeKind::List:
        return codeOf(sets_.partOf(value, Label::element()), shapes_.part(shape, 0));
      case ShapeKind::Tuple:
        for (std::uint32_t index = 0; index < shapes_.partCount(shape); ++index) {
          code = sets_.unite(code, codeOf(sets_.partOf(value, Label::component(index)),
                                          shapes_.part(shape, index)));
        }
        break;
      case ShapeKind::Named: return codeOfMembers(value, shapes_.find(shape));
    }
    return code;
  }

 private:
  /// Past this, all that the rest carries counts. Declared types can double at each level.
  static constexpr std::size_t kMostPartsVisited = 4096;

  /// A type is not folded through a cell, so the types around the cell are searched again in it.
  Reads codeOfCell(Reads choice, ShapeId cell) {
    if (isInCell_) return codeOf(choice, shapes_.part(cell, 0));
    std::vector<ShapeId> around = std::exchange(entered_, {});
    isInCell_ = true;
    const Reads code = codeOf(choice, shapes_.part(cell, 0));
    isInCell_ = false;
    entered_ = std::move(around);
    return code;
  }

  Reads codeOfMembers(Reads value, ShapeId shape) {
    if (std::find(entered_.begin(), entered_.end(), shape) != entered_.end()) return kNone;
    entered_.push_back(shape);
    const TypeDefinition* definition = shapes_.definitionOf(shape);
    Reads code = kNone;
    for (std::uint32_t index = 0; index < definition->members.size(); ++index) {
      types_.solver().budget().spend();
      const ShapeId member = shapes_.memberOf(shape, index);
      if (member == kNone || shapes_.isPlain(member)) continue;
      code = sets_.unite(code, codeOf(memberOf(types_, value, {definition, index}), member));
    }
    entered_.pop_back();
    return code;
  }

  EffectTypes& types_;
  ReadSets& sets_;
  const Shapes& shapes_;
  std::vector<ShapeId> entered_;
  bool isInCell_ = false;
  std::size_t visited_ = 0;
};

}  // namespace

bool mayHaveParts(const Shapes& shapes, ShapeId shape) {
  switch (shapes.kind(shape)) {
    case ShapeKind::Unit:
    case ShapeKind::Bool:
    case ShapeKind::Int:
    case ShapeKind::String:
    case ShapeKind::Ref: return false;
    case ShapeKind::Variable:
    case ShapeKind::Tuple:
    case ShapeKind::List:
    case ShapeKind::Arrow:
    case ShapeKind::Named: break;
  }
  return true;
}

Reads fitted(EffectTypes& types, Reads reads, ShapeId shape) {
  if (reads == kNone || types.shapes().kind(shape) == ShapeKind::Unit) return kNone;
  return mayHaveParts(types.shapes(), shape) ? reads : types.solver().sets().all(reads);
}

Reads memberOf(EffectTypes& types, Reads value, MemberRef member) {
  const Reads content = types.solver().sets().partOf(value, Label::member(member.member().name));
  if (value == kNone || !member.definition->isRecursive) return content;
  return RecursiveParts(types.solver(), *member.definition, [&](Reads) { return value; })
      .rebuild(content, *member.member().type);
}

Reads asMember(EffectTypes& types, Reads content, MemberRef member) {
  ReadSets& sets = types.solver().sets();
  Reads inner = kNone;
  if (content != kNone && member.definition->isRecursive) {
    const auto takeOut = [&](Reads part) {
      inner = sets.unite(inner, part);
      return kNone;
    };
    content = RecursiveParts(types.solver(), *member.definition, takeOut)
                  .rebuild(content, *member.member().type);
  }
  return sets.unite(inner, sets.place(Label::member(member.member().name), content));
}

Reads codeIn(EffectTypes& types, Reads value, ShapeId shape) {
  return value == kNone ? kNone : CodeSearch(types).codeOf(value, shape);
}

}  // namespace dsec
