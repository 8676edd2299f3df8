// An annotation is the solved effect of a spawn, in which each placeholder is replaced by what the
// use that leads here supplies. The rules are applied once to each declaration, never to a value.

#include <algorithm>
#include <tuple>

#include "core/types/depth.h"
#include "core/workspace/admission.h"
#include "core/workspace/detailed_group.h"

namespace dsec {

struct Annotations::State {
  struct Analysed {
    const DetailedGroup* group = nullptr;
    std::uint32_t member = 0;

    [[nodiscard]] const Analysis& analysis() const { return *group->analysis; }
    [[nodiscard]] const Analysis::Details& details() const {
      return analysis().members[member].details;
    }
  };
  /// One use of one polymorphic value.
  struct Use {
    Context user = kRoot;
    const Analysis* userAnalysis = nullptr;
    const std::vector<TypeId>* slots = nullptr;
    const Analysis* analysis = nullptr;
    ScopeId scope = 0;
    const Outline* outline = nullptr;
  };
  struct View {
    const Analysis* analysis;
    TypeId type;
    Context context;
    auto operator<=>(const View&) const = default;
  };
  using Key = std::tuple<DeclRef, ExprId, Context>;

  explicit State(const Workspace& workspace) : workspace(workspace) {}

  Analysed analysed(DeclRef ref) {
    if (const auto known = byDecl.find(ref); known != byDecl.end()) return known->second;
    const DetailedGroup& group =
        *groups.emplace_back(std::make_unique<DetailedGroup>(workspace.database(), ref));
    for (std::uint32_t member = 0; member < group.typed.members.size(); ++member) {
      byDecl[{ref.file, group.typed.members[member]}] = {&group, member};
    }
    return byDecl.at(ref);
  }

  /// The use through which the code in `context` entered a scope, or kRoot.
  [[nodiscard]] Context useOf(const Analysis* analysis, ScopeId scope, Context context) const {
    while (context != kRoot &&
           (uses[context].analysis != analysis || uses[context].scope != scope)) {
      context = uses[context].user;
    }
    return context;
  }

  /// What was supplied for an input; absent if the code was not entered by way of that input.
  [[nodiscard]] std::optional<View> supplied(const Analysis* analysis, PlaceholderId id,
                                             Context context) const {
    const Context entry = useOf(analysis, analysis->types.placeholders()[id].scope, context);
    const std::uint32_t slot = entry == kRoot ? kNone : uses[entry].outline->slotOf(id);
    if (slot == kNone) return std::nullopt;
    return View{uses[entry].userAnalysis, (*uses[entry].slots)[slot], uses[entry].user};
  }

  const Declassification& effectOf(const Analysis* analysis, NodeId node, Context context) {
    const auto key = std::tuple(analysis, node, context);
    if (const auto known = effects.find(key); known != effects.end()) return known->second;
    const Descent descent(depth);
    Lattice& lattice = workspace.lattice();
    Declassification effect;
    analysis->solver.forEachFact(node, [&](const Solver::Fact& fact) {
      const Item& item = fact.item;
      if (item.kind == Item::Kind::Declares) effect.push_back({item.pairs, item.tested});
      if (item.kind != Item::Kind::Call || item.isElsewhere()) return;
      for (const Declared part : effectOfPlaceholder(analysis, item.source.id(), context)) {
        const PolicyId tested = lattice.unite(part.tested, item.tested);
        const PolicyId pairs = lattice.uncovered(tested, part.pairs);
        if (pairs != kNoPolicy) effect.push_back({pairs, tested});
      }
    });
    std::sort(effect.begin(), effect.end());
    effect.erase(std::unique(effect.begin(), effect.end()), effect.end());
    if (effect.size() > kMaxEffectSize) throw TooLarge("effect");
    return effects[key] = std::move(effect);
  }

  const Declassification& effectOfPlaceholder(const Analysis* analysis, PlaceholderId id,
                                              Context context) {
    static const Declassification kNothing;
    const NodeId outer = analysis->types.placeholders()[id].outer;
    if (outer != kNone) return effectOf(analysis, outer, context);
    const std::optional<View> input = supplied(analysis, id, context);
    if (!input) return kNothing;
    return effectOf(input->analysis, input->analysis->types[input->type].node, input->context);
  }

  /// Replaces each view of a type variable by views of what it stands for.
  [[nodiscard]] std::vector<View> resolved(std::vector<View> pending) const {
    std::vector<View> found;
    std::set<View> seen;
    while (!pending.empty()) {
      const View view = pending.back();
      pending.pop_back();
      if (view.type == kPlain || !seen.insert(view).second) continue;
      const EffectType& type = view.analysis->types[view.type];
      if (type.kind != EffectType::Kind::Unknown) {
        found.push_back(view);
        continue;
      }
      for (std::vector<NodeId> nodes{type.node}; !nodes.empty();) {
        const NodeId node = nodes.back();
        nodes.pop_back();
        view.analysis->solver.forEachFact(node, [&](const Solver::Fact& fact) {
          const PlaceholderId id = fact.item.source.id();
          if (const NodeId outer = view.analysis->types.placeholders()[id].outer; outer != kNone) {
            nodes.push_back(outer);
          } else if (const auto input = supplied(view.analysis, id, view.context)) {
            pending.push_back(*input);
          }
        });
      }
    }
    return found;
  }

  /// Appends the type that has the effects of all the views. What holds no function is left open.
  void describe(std::vector<View> views, Scheme& scheme,
                std::pair<std::uint32_t, std::uint32_t>& numbers) {
    if (scheme.type.parts.size() > kMaxTypeSize) throw TooLarge("type");
    views = resolved(std::move(views));
    const auto slot = static_cast<std::uint32_t>(scheme.effects.parts.size());
    if (views.empty()) {
      scheme.type.parts.push_back({ShapeKind::Variable, false, numbers.first++});
      scheme.effects.parts.emplace_back();
      return;
    }
    const EffectType type = views[0].analysis->types[views[0].type];
    if (type.kind == EffectType::Kind::Arrow) {
      scheme.type.parts.push_back({ShapeKind::Arrow});
    } else if (type.kind == EffectType::Kind::Cell) {
      scheme.type.parts.push_back({ShapeKind::Ref, true, numbers.second++});
    } else {
      const bool isList = type.parts.count == 1;
      scheme.type.parts.push_back(
          {isList ? ShapeKind::List : ShapeKind::Tuple, false, isList ? 0 : type.parts.count});
    }
    const bool isArrow = type.kind == EffectType::Kind::Arrow;
    scheme.effects.parts.push_back({.kind = type.kind, .isInput = isArrow});
    for (const View& view : views) {
      const NodeId node = view.analysis->types[view.type].node;
      for (const Declared part : effectOf(view.analysis, node, view.context)) {
        scheme.effects.entries.push_back(
            {slot, {.kind = Item::Kind::Declares, .pairs = part.pairs, .tested = part.tested}});
      }
    }
    for (std::uint32_t index = 0; index < type.parts.count; ++index) {
      std::vector<View> parts = views;
      for (View& view : parts) view.type = view.analysis->types.part(view.type, index);
      describe(std::move(parts), scheme, numbers);
    }
    scheme.effects.parts[slot].size =
        static_cast<std::uint32_t>(scheme.effects.parts.size()) - slot;
  }

  Context newContext(DeclRef ref, ExprId name, Context user) {
    const Analysed here = analysed(ref);
    const Decl& decl = workspace.decl(ref);
    const Expr& expr = decl.exprs[name];
    const auto slots = here.details().instances.find(name);
    if (slots == here.details().instances.end()) return useOf(&here.analysis(), 0, user);
    Use use{user, &here.analysis(), &slots->second, &here.analysis()};
    if (expr.kind == ExprKind::Local) {
      const auto& value = here.details().polymorphic.at(expr.pattern);
      use.scope = value.scope;
      use.outline = &value.outline;
    } else {
      const Analysed def =
          analysed(workspace.resolve(ref.file, decl.nameOf(expr.use)).value().owner);
      use.analysis = &def.analysis();
      use.outline = &def.analysis().outlineOf(def.member);
    }
    uses.push_back(use);
    return static_cast<Context>(uses.size() - 1);
  }

  const Workspace& workspace;
  std::vector<std::unique_ptr<DetailedGroup>> groups;
  std::map<DeclRef, Analysed> byDecl;
  std::vector<Use> uses{{}};
  std::map<Key, Context> contexts;
  std::map<Key, const Declassification*> spawns;
  std::map<Key, ValueType> cells;
  std::map<std::tuple<const Analysis*, NodeId, Context>, Declassification> effects;
  std::uint32_t depth = 0;
};

Annotations::Annotations(const Workspace& workspace, FileId /*root*/)
    : state_(std::make_unique<State>(workspace)) {}

Annotations::~Annotations() = default;

bool Annotations::needsContext(DeclRef decl, ExprId name) const {
  const State::Analysed here = state_->analysed(decl);
  if (here.details().instances.contains(name)) return true;
  const Expr& expr = state_->workspace.decl(decl).exprs[name];
  const std::uint32_t peer =
      expr.kind == ExprKind::Global ? here.group->typed.names[here.member].peerOf(expr.use) : kNone;
  return peer != kNone && here.analysis().outlineOf(peer).hasInputs();
}

Annotations::Context Annotations::enter(DeclRef decl, ExprId name, Context user) {
  const State::Key key{decl, name, user};
  if (const auto known = state_->contexts.find(key); known != state_->contexts.end())
    return known->second;
  const Context context = state_->newContext(decl, name, user);
  return state_->contexts[key] = context;
}

const Declassification& Annotations::spawnEffect(DeclRef decl, ExprId spawn, Context context) {
  const Declassification*& effect = state_->spawns[{decl, spawn, context}];
  if (effect == nullptr) {
    const State::Analysed here = state_->analysed(decl);
    effect = &state_->effectOf(&here.analysis(), here.details().effects.at(spawn), context);
  }
  return *effect;
}

ValueType Annotations::cellType(DeclRef decl, ExprId ref, Context context) {
  const State::Key key{decl, ref, context};
  if (const auto known = state_->cells.find(key); known != state_->cells.end())
    return known->second;
  const State::Analysed here = state_->analysed(decl);
  auto scheme = std::make_shared<Scheme>();
  std::pair<std::uint32_t, std::uint32_t> numbers;
  state_->describe({{&here.analysis(), here.details().exprs[ref], context}}, *scheme, numbers);
  return state_->cells[key] = scheme->type.parts.size() == 1 ? nullptr : std::move(scheme);
}

}  // namespace dsec
