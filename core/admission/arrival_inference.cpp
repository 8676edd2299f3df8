#include <algorithm>

#include "core/admission/admission.h"
#include "core/database/typed_group.h"
#include "core/security/instantiate.h"

namespace dsec {
namespace {

/// Code, typed with the actual values of its free names.
class Arrived {
 public:
  Arrived(const Workspace& workspace, DeclRef decl, Fragment fragment,
          std::span<const ArrivalInference::Binding> free, bool keepsDetails)
      : names_(resolveIn(workspace.database()[decl.file], decl.decl, workspace.lattice())),
        shapes_(names_.decl().exprs.size()) {
    Analysis::FreeNames effects;
    for (const ArrivalInference::Binding& binding : free) {
      if (!binding.type) continue;
      fragment.free[binding.name] = &binding.type->type;
      effects[binding.name] = &binding.type->effects;
    }
    typing = inferFragmentShapes(names_, fragment, shapes_);
    if (typing.isIllTyped) throw std::logic_error("a checked program made an ill-typed value");
    analysis.emplace(
        workspace.database().catalogue, shapes_, std::span(&typing, 1),
        AnalysisOptions{
            .keepsDetails = keepsDetails, .keepsEffectsOfParts = false, .followsValues = false});
    analysis->analyseFragment(fragment, effects);
  }

 private:
  Resolved names_;
  Shapes shapes_;

 public:
  Typing typing;
  std::optional<Analysis> analysis;
};

/// A wrapper often has the type of what it wraps. Sharing it lets the caller see that by address,
/// and so type a long chain of wrappers once.
ValueType sharing(Scheme type, std::span<const ValueType> known) {
  for (const ValueType& each : known) {
    if (each && *each == type) return each;
  }
  return std::make_shared<Scheme>(std::move(type));
}

/// The type of data, from the types of its parts. `shapeOfPart` and `typeOfPart` say where each
/// goes in the whole.
template <typename ShapeOfPart, typename TypeOfPart>
ValueType typeOfData(Catalogue& catalogue, std::span<const ValueType> parts, Shapes& shapes,
                     ShapeId shape, ShapeOfPart shapeOfPart, TypeOfPart typeOfPart) {
  std::vector<std::vector<LevelInstance>> levels(parts.size());
  for (std::uint32_t index = 0; index < parts.size(); ++index) {
    if (!parts[index]) continue;
    const ShapeId found = shapes.instantiate(parts[index]->type, levels[index]);
    if (shapes.unify(shapeOfPart(index), found) != Shapes::Clash::None) {
      throw std::logic_error("a checked program made ill-typed data");
    }
  }
  Analysis analysis(catalogue, shapes, {}, {.followsValues = false});
  const TypeId whole = analysis.types.fresh(shape);
  std::vector<TypeId> slots;
  for (std::uint32_t index = 0; index < parts.size(); ++index) {
    if (!parts[index]) continue;
    const TypeId part = instantiate(
        analysis.types, {parts[index]->effects, shapeOfPart(index), levels[index]}, slots);
    analysis.types.convert(part, typeOfPart(analysis.types, whole, index), kNone);
  }
  return sharing(analysis.summarise(whole, shape), parts);
}

bool holdsNoFunction(std::span<const ValueType> parts) {
  return std::all_of(parts.begin(), parts.end(), [](const ValueType& part) { return !part; });
}

std::vector<ShapeId> unknownShapes(Shapes& shapes, std::size_t count) {
  std::vector<ShapeId> unknowns(count);
  for (ShapeId& each : unknowns) each = shapes.variable();
  return unknowns;
}

}  // namespace

ValueType ArrivalInference::ofVar(Symbol var) const {
  const FileState& file = workspace_.database()[var.owner.file];
  const ValueType& scheme = file.names[file.names.declaredBy(var.owner.decl)[0]].own->scheme;
  return scheme->effects.parts.size() == 1 ? nullptr : scheme;
}

ValueType ArrivalInference::ofTuple(std::span<const ValueType> parts) const {
  if (holdsNoFunction(parts)) return nullptr;
  Shapes shapes(parts.size());
  const ShapeId shape = shapes.tuple(unknownShapes(shapes, parts.size()));
  return typeOfData(
      workspace_.database().catalogue, parts, shapes, shape,
      [&](std::uint32_t index) { return shapes.part(shape, index); },
      [](EffectTypes& types, TypeId whole, std::uint32_t index) {
        return types.part(whole, index);
      });
}

ValueType ArrivalInference::ofList(std::span<const ValueType> elements) const {
  if (holdsNoFunction(elements)) return nullptr;
  Shapes shapes(elements.size());
  const ShapeId shape = shapes.list(shapes.variable());
  return typeOfData(
      workspace_.database().catalogue, elements, shapes, shape,
      [&](std::uint32_t) { return shapes.part(shape, 0); },
      [](EffectTypes& types, TypeId whole, std::uint32_t) { return types.part(whole, 0); });
}

ValueType ArrivalInference::ofDeclared(const TypeDefinition& definition,
                                       std::span<const Member> members) const {
  std::vector<ValueType> parts;
  for (const Member& member : members) parts.push_back(member.type);
  // An arrow in the declaration is a bound, which the code that uses it finds there.
  if (definition.parameterCount == 0 || holdsNoFunction(parts)) return nullptr;
  Shapes shapes(members.size());
  const ShapeId shape = shapes.named(definition, unknownShapes(shapes, definition.parameterCount));
  const auto shapeOfPart = [&](std::uint32_t index) {
    return shapes.memberOf(shape, members[index].index);
  };
  return typeOfData(
      workspace_.database().catalogue, parts, shapes, shape, shapeOfPart,
      [&](EffectTypes& types, TypeId whole, std::uint32_t index) {
        return types.member(whole, {&definition, members[index].index}, shapeOfPart(index));
      });
}

ValueType ArrivalInference::ofClosure(DeclRef decl, ExprId fun, std::span<const Binding> free,
                                      PatternId self) const {
  Arrived code(workspace_, decl, {fun, self}, free, false);
  std::vector<ValueType> held;
  for (const Binding& binding : free) held.push_back(binding.type);
  return sharing(code.analysis->summarise(code.analysis->members[0].type, code.typing.shape), held);
}

Declassification ArrivalInference::effectOf(DeclRef decl, ExprId spawn,
                                            std::span<const Binding> free) const {
  const Arrived code(workspace_, decl, {spawn}, free, true);
  Declassification effect;
  code.analysis->solver.forEachFact(code.analysis->members[0].details.effects.at(spawn),
                                    [&](const Solver::Fact& fact) {
                                      if (fact.item.kind == Item::Kind::Declares)
                                        effect.push_back({fact.item.pairs, fact.item.tested});
                                    });
  return effect;
}

bool isAdmittedByChecker(const Workspace& workspace, FileId root) {
  for (const FileId file : workspace.program(root)) {
    for (const auto& [decl, result] : workspace.database()[file].results) {
      for (const Finding& finding : result.findings) {
        if (finding.item.kind == Item::Kind::Migrates || finding.item.bound != kNone) return false;
      }
    }
  }
  return true;
}

}  // namespace dsec
