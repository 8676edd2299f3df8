#include "core/query/inspection.h"

#include <algorithm>
#include <set>
#include <string>
#include <tuple>

#include "core/database/detailed_group.h"

namespace dsec {
namespace {

void sortLevels(const Lattice& lattice, std::vector<LevelId>& levels) {
  std::vector<std::pair<std::string, LevelId>> named;
  named.reserve(levels.size());
  for (const LevelId level : levels) named.emplace_back(lattice.showLevel(level), level);
  std::sort(named.begin(), named.end());
  named.erase(std::unique(named.begin(), named.end()), named.end());
  levels.clear();
  for (const auto& [name, level] : named) levels.push_back(level);
}

void note(Lattice& lattice, const Item& item, Behaviour& behaviour) {
  const Atom::Kind source = item.source.kind();
  switch (item.kind) {
    case Item::Kind::Read:
    case Item::Kind::Wait:
      behaviour.testsPosition |=
          source == Atom::Kind::Position || source == Atom::Kind::BoundPosition;
      behaviour.readsArguments |= source == Atom::Kind::LevelVariable;
      if (source != Atom::Kind::Level) break;
      (item.kind == Item::Kind::Read ? behaviour.reads : behaviour.termination)
          .push_back(item.source.id());
      break;
    case Item::Kind::Write:
      if (item.sink.isLevel()) behaviour.writes.push_back(item.sink.id());
      behaviour.writesArguments |= !item.sink.isLevel();
      break;
    case Item::Kind::Requires:
      if (!item.isElsewhere()) behaviour.required = lattice.unite(behaviour.required, item.pairs);
      break;
    case Item::Kind::Declares: behaviour.declares.push_back({item.pairs, item.tested}); break;
    case Item::Kind::Call: behaviour.callsArguments |= !item.isElsewhere(); break;
    case Item::Kind::Endless: behaviour.mayNotEnd = true; break;
    case Item::Kind::Returns:
    case Item::Kind::Feeds:
    case Item::Kind::NotAtomic:
    case Item::Kind::Demand:
    case Item::Kind::Migrates: break;
  }
}

}  // namespace

struct Inspection::State {
  State(const Workspace& workspace, DeclRef ref, Detail detail) : workspace(workspace), ref(ref) {
    const Decl& decl = workspace.decl(ref);
    if (decl.body == kNone) return;
    try {
      if (!decl.broken) member = analyse(detail).typed.indexOf(ref.decl);
      if (member != kNone) {
        shapes = &*group->typed.shapes;
        typing = &group->typed.typings[member];
        analysis = &*group->analysis;
      } else {
        inferAlone();
      }
    } catch (const TooLarge&) {
      typing = nullptr;
    }
  }

  DetailedGroup& analyse(Detail detail) {
    try {
      if (detail == Detail::Parts) return group.emplace(workspace.database(), ref);
    } catch (const TooLarge&) {
      // Deep nesting can make the parts cost too much, where the check itself did not.
    }
    return group.emplace(workspace.database(), ref, AnalysisOptions{.keepsEffectsOfParts = false});
  }

  /// Shapes are of use in half-typed and ill-typed code too.
  void inferAlone() {
    const Resolved& names =
        ownNames.emplace(resolveIn(workspace.database()[ref.file], ref.decl, workspace.lattice()));
    shapes = &ownShapes.emplace(names.decl().exprs.size());
    ownTypings = inferShapes({&names, 1}, *ownShapes);
    typing = ownTypings.data();
  }

  [[nodiscard]] const Analysis::Details* details() const {
    return analysis == nullptr ? nullptr : &analysis->members[member].details;
  }
  [[nodiscard]] TypeId effectTypeOfExpr(ExprId expr) const {
    return details() ? details()->exprs[expr] : kNone;
  }
  [[nodiscard]] TypeId effectTypeOfPattern(PatternId pattern) const {
    return details() ? details()->patterns[pattern] : kNone;
  }

  /// Visits the items of `node`, with what its proxies stand for in their place.
  template <typename Visit>
  void forEachItem(NodeId node, Visit visit) const {
    std::vector<std::pair<NodeId, Transfer>> pending{{node, {}}};
    std::set<std::tuple<NodeId, PolicyId, PolicyId, bool>> seen;
    while (!pending.empty()) {
      const std::pair<NodeId, Transfer> next = pending.back();
      pending.pop_back();
      analysis->solver.forEachFact(next.first, [&](const Solver::Fact& fact) {
        Item item = fact.item;
        if (!passCall(workspace.lattice(), next.second, item)) return;
        const NodeId outer = item.kind == Item::Kind::Call
                                 ? analysis->types.placeholders()[item.source.id()].outer
                                 : kNone;
        if (outer == kNone) {
          if (normalise(workspace.database().catalogue, item)) visit(item);
        } else if (seen.emplace(outer, item.inForce, item.tested, item.isElsewhere()).second) {
          pending.emplace_back(outer, Transfer{.kind = Transfer::Kind::Wrap,
                                               .inForce = item.inForce,
                                               .tested = item.tested,
                                               .elsewhere = item.elsewhere});
        }
      });
    }
  }

  [[nodiscard]] Behaviour behaviourOf(std::span<const NodeId> nodes) const {
    Lattice& lattice = workspace.lattice();
    Behaviour behaviour;
    for (const NodeId node : nodes) {
      forEachItem(node, [&](const Item& item) { note(lattice, item, behaviour); });
    }
    for (auto* levels : {&behaviour.reads, &behaviour.termination, &behaviour.writes}) {
      sortLevels(lattice, *levels);
    }
    const auto key = [&](Declared part) {
      return std::tuple(lattice.policyFingerprint(part.pairs),
                        lattice.policyFingerprint(part.tested), part);
    };
    Declassification& declares = behaviour.declares;
    std::sort(declares.begin(), declares.end(),
              [&](Declared left, Declared right) { return key(left) < key(right); });
    declares.erase(std::unique(declares.begin(), declares.end()), declares.end());
    return behaviour;
  }

  [[nodiscard]] std::optional<Behaviour> behaviourOfCalling(TypeId type) const {
    if (type == kNone || analysis == nullptr) return std::nullopt;
    const EffectTypes& types = analysis->types;
    if (types[type].kind == EffectType::Kind::Cell) type = types.part(type, 0);
    std::vector<NodeId> nodes;
    for (; types[type].kind == EffectType::Kind::Arrow; type = types.part(type, 1)) {
      nodes.push_back(types[type].node);
    }
    return nodes.empty() ? std::nullopt : std::optional(behaviourOf(nodes));
  }

  std::vector<TypeTree::Effect> effectsOf(TypeId arrow, TypeTreeBuilder& builder) const {
    using enum BoundItem::Kind;
    Lattice& lattice = workspace.lattice();
    std::vector<TypeTree::Effect> effects;
    const auto level = [&](Atom atom) {
      if (atom.kind() == Atom::Kind::Position) return TypeTree::Level();
      return atom.isLevel() ? TypeTree::Level{.known = atom.id()} : builder.levelOf(atom.id());
    };
    PolicyId required = kNoPolicy;
    PolicyId declared = kNoPolicy;
    forEachItem(analysis->types[arrow].node, [&](const Item& item) {
      if (item.kind == Item::Kind::Write) effects.push_back({Writes, level(item.sink)});
      if (item.kind == Item::Kind::Declares) declared = lattice.unite(declared, item.pairs);
      if (item.kind == Item::Kind::Requires && !item.isElsewhere()) {
        required = lattice.unite(required, item.pairs);
      }
      const bool isRead = item.kind == Item::Kind::Read;
      if (!isRead && item.kind != Item::Kind::Wait) return;
      if (item.source.isPlaceholder() || item.source.isInput()) return;
      const Atom::Kind source = item.source.kind();
      const bool isPosition = source == Atom::Kind::Position || source == Atom::Kind::BoundPosition;
      effects.push_back({isPosition ? Position : isRead ? Reads : Termination, level(item.source)});
    });
    if (required != kNoPolicy) effects.push_back({.kind = Requires, .policy = required});
    if (declared != kNoPolicy) effects.push_back({.kind = Declares, .policy = declared});
    return effects;
  }

  [[nodiscard]] std::optional<TypeTree> treeOf(ShapeId shape, TypeId type) const {
    if (shape == kNone) return std::nullopt;
    TypeTreeBuilder builder(*shapes, {[&](TypeId whole, std::uint32_t index) {
                                        return analysis->types.part(whole, index);
                                      },
                                      [&](TypeId arrow) { return effectsOf(arrow, builder); }});
    return builder.build(shape, type);
  }

  const Workspace& workspace;
  const DeclRef ref;
  std::optional<DetailedGroup> group;
  std::uint32_t member = kNone;
  std::optional<Resolved> ownNames;
  std::optional<Shapes> ownShapes;
  std::vector<Typing> ownTypings;
  const Shapes* shapes = nullptr;
  const Typing* typing = nullptr;
  const Analysis* analysis = nullptr;
};

Inspection::Inspection(const Workspace& workspace, DeclRef decl, Detail detail)
    : state_(std::make_unique<State>(workspace, decl, detail)) {}

Inspection::~Inspection() = default;

std::optional<TypeTree> Inspection::typeOfDeclaration() const {
  if (state_->analysis == nullptr) return std::nullopt;
  return state_->treeOf(state_->typing->shape, state_->analysis->members[state_->member].type);
}

std::optional<TypeTree> Inspection::typeOfExpr(ExprId expr) const {
  if (state_->typing == nullptr) return std::nullopt;
  return state_->treeOf(state_->typing->exprs[expr], state_->effectTypeOfExpr(expr));
}

std::optional<TypeTree> Inspection::typeOfPattern(PatternId pattern) const {
  if (state_->typing == nullptr) return std::nullopt;
  return state_->treeOf(state_->typing->patterns[pattern], state_->effectTypeOfPattern(pattern));
}

std::optional<TypeTree> Inspection::shapeOfExpr(ExprId expr) const {
  if (state_->typing == nullptr) return std::nullopt;
  return state_->treeOf(state_->typing->exprs[expr], kNone);
}

std::optional<TypeTree> Inspection::shapeOfPattern(PatternId pattern) const {
  if (state_->typing == nullptr) return std::nullopt;
  return state_->treeOf(state_->typing->patterns[pattern], kNone);
}

std::optional<Behaviour> Inspection::declarationBehaviour() const {
  if (state_->analysis == nullptr) return std::nullopt;
  const Analysis::Member& member = state_->analysis->members[state_->member];
  if (member.body != kNone) return state_->behaviourOf({&member.body, 1});
  return state_->behaviourOfCalling(member.type);
}

std::optional<Behaviour> Inspection::exprBehaviour(ExprId expr) const {
  if (state_->analysis == nullptr) return std::nullopt;
  const auto& effects = state_->details()->effects;
  if (const auto found = effects.find(expr); found != effects.end()) {
    return state_->behaviourOf({&found->second, 1});
  }
  const ExprKind kind = state_->typing->decl().exprs[expr].kind;
  if (kind != ExprKind::Fun && kind != ExprKind::Local && kind != ExprKind::Global)
    return std::nullopt;
  return state_->behaviourOfCalling(state_->effectTypeOfExpr(expr));
}

std::optional<Behaviour> Inspection::patternBehaviour(PatternId pattern) const {
  return state_->behaviourOfCalling(state_->effectTypeOfPattern(pattern));
}

}  // namespace dsec
