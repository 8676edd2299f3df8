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
    analysis.emplace(workspace.database().catalogue, shapes_, std::span(&typing, 1),
                     AnalysisOptions{.keepsDetails = keepsDetails});
    analysis->analyseFragment(fragment, effects);
  }

 private:
  Resolved names_;
  Shapes shapes_;

 public:
  Typing typing;
  std::optional<Analysis> analysis;
};

ValueType typeOfData(Catalogue& catalogue, std::span<const ValueType> parts, bool isList) {
  if (std::all_of(parts.begin(), parts.end(), [](const ValueType& part) { return !part; }))
    return nullptr;
  Shapes shapes(parts.size());
  std::vector<ShapeId> partShapes;
  std::vector<std::vector<LevelInstance>> levels(parts.size());
  for (std::size_t index = 0; index < parts.size(); ++index) {
    partShapes.push_back(parts[index] ? shapes.instantiate(parts[index]->type, levels[index])
                                      : shapes.variable());
    if (isList && shapes.unify(partShapes[0], partShapes[index]) != Shapes::Clash::None) {
      throw std::logic_error("a checked program made a list of mixed types");
    }
  }
  const ShapeId shape = isList ? shapes.list(partShapes[0]) : shapes.tuple(partShapes);

  Analysis analysis(catalogue, shapes, {}, {});
  const TypeId whole = analysis.types.fresh(shape);
  std::vector<TypeId> slots;
  for (std::uint32_t index = 0; index < parts.size(); ++index) {
    if (!parts[index]) continue;
    const TypeId part = instantiate(
        analysis.types, {parts[index]->effects, partShapes[index], levels[index]}, slots);
    analysis.types.convert(part, analysis.types.part(whole, isList ? 0 : index), kNone);
  }
  return std::make_shared<Scheme>(analysis.summarise(whole, shape));
}

}  // namespace

ValueType ArrivalInference::ofVar(Symbol var) const {
  const FileState& file = workspace_.database()[var.owner.file];
  const ValueType& scheme = file.names[file.names.declaredBy(var.owner.decl)[0]].own->scheme;
  return scheme->effects.parts.size() == 1 ? nullptr : scheme;
}

ValueType ArrivalInference::ofTuple(std::span<const ValueType> parts) const {
  return typeOfData(workspace_.database().catalogue, parts, false);
}

ValueType ArrivalInference::ofList(std::span<const ValueType> elements) const {
  return typeOfData(workspace_.database().catalogue, elements, true);
}

ValueType ArrivalInference::ofClosure(DeclRef decl, ExprId fun, std::span<const Binding> free,
                                      PatternId self) const {
  Arrived code(workspace_, decl, {fun, self}, free, false);
  Scheme type = code.analysis->summarise(code.analysis->members[0].type, code.typing.shape);
  // A wrapper often has the type of what it wraps. Sharing it lets the caller see that by address,
  // and so type a long chain of wrappers once.
  for (const Binding& binding : free) {
    if (binding.type && *binding.type == type) return binding.type;
  }
  return std::make_shared<Scheme>(std::move(type));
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

}  // namespace dsec
