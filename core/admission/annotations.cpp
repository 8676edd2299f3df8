// An annotation is the solved effect of a spawn, in which each placeholder is replaced by what the
// use that leads here supplies. The rules are applied once to each declaration, never to a value.

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "core/admission/admission.h"
#include "core/database/detailed_group.h"

namespace dsec {
namespace {

/// Leaves out pairs that are also declared after fewer tests, as the checker does. Otherwise each
/// `allowed` on the way could double the effect.
Declassification strictestOf(Lattice& lattice, Declassification effect) {
  constexpr std::size_t kMostCompared = 64;
  if (effect.size() > kMaxEffectSize) throw TooLarge("effect");
  const auto order = [&](Declared part) {
    return std::tuple(part.pairs, lattice.pairsOf(part.tested).size(),
                      lattice.policyFingerprint(part.tested));
  };
  std::sort(effect.begin(), effect.end(),
            [&](Declared left, Declared right) { return order(left) < order(right); });
  effect.erase(std::unique(effect.begin(), effect.end()), effect.end());
  Declassification kept;
  std::size_t firstAlike = 0;
  for (const Declared part : effect) {
    if (kept.empty() || kept.back().pairs != part.pairs) firstAlike = kept.size();
    const auto alike =
        std::span(kept).subspan(firstAlike, std::min(kept.size() - firstAlike, kMostCompared));
    if (std::none_of(alike.begin(), alike.end(),
                     [&](Declared other) { return lattice.covers(part.tested, other.tested); })) {
      kept.push_back(part);
    }
  }
  return kept;
}

}  // namespace

struct Annotations::State {
  struct Analysed {
    const DetailedGroup* group = nullptr;
    std::uint32_t member = 0;

    [[nodiscard]] const Analysis& analysis() const { return *group->analysis; }
    [[nodiscard]] const Analysis::Details& details() const {
      return analysis().members[member].details;
    }
    [[nodiscard]] bool namesPeerWithInputs(const Expr& expr) const {
      if (expr.kind != ExprKind::Global) return false;
      const std::uint32_t peer = group->typed.names[member].peerOf(expr.use);
      return peer != kNone && analysis().outlineOf(peer).hasInputs();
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
  /// A set of items, as it is in one context.
  struct Source {
    const Analysis* analysis;
    NodeId node;
    Context context;
    auto operator<=>(const Source&) const = default;
  };
  /// Which code of a group asks for its context, or names a value that does. All other code runs
  /// as it would under `static`, at no extra cost.
  struct Reliance {
    bool any = false;
    std::vector<std::vector<bool>> exprs;  ///< By member.
  };
  using Key = std::tuple<DeclRef, ExprId, Context>;

  explicit State(const Workspace& workspace) : workspace(workspace) {}

  Analysed analysed(DeclRef ref) {
    if (const auto known = byDecl.find(ref); known != byDecl.end()) return known->second;
    // Only types and the effects of spawns are wanted.
    const AnalysisOptions options{.keepsEffectsOfParts = false, .followsValues = false};
    const DetailedGroup& group =
        *groups.emplace_back(std::make_unique<DetailedGroup>(workspace.database(), ref, options));
    for (std::uint32_t member = 0; member < group.typed.members.size(); ++member) {
      byDecl[{ref.file, group.typed.members[member]}] = {&group, member};
    }
    return byDecl.at(ref);
  }

  [[nodiscard]] DeclRef namedBy(DeclRef ref, ExprId global) const {
    const Decl& decl = workspace.decl(ref);
    return workspace.resolve(ref.file, decl.nameOf(decl.exprs[global].use)).value().owner;
  }

  /// Settles the defs that a group uses before the group, with a stack of its own.
  const Reliance& relianceOf(const DetailedGroup& wanted) {
    for (std::vector pending{&wanted}; !pending.empty();) {
      const DetailedGroup& group = *pending.back();
      const std::size_t waiting = pending.size();
      if (!reliances.contains(&group)) {
        pushUnsettledDefs(group, pending);
        if (pending.size() > waiting) continue;
        Reliance reliance;
        for (const DeclId member : group.typed.members) {
          reliance.exprs.push_back(relyingExprs({group.typed.file, member}, reliance.any));
        }
        reliances[&group] = std::move(reliance);
      }
      pending.pop_back();
    }
    return reliances.at(&wanted);
  }

  void pushUnsettledDefs(const DetailedGroup& group, std::vector<const DetailedGroup*>& pending) {
    for (const DeclId member : group.typed.members) {
      const DeclRef ref{group.typed.file, member};
      for (const auto& [name, slots] : analysed(ref).details().instances) {
        if (workspace.decl(ref).exprs[name].kind != ExprKind::Global) continue;
        const DetailedGroup* used = analysed(namedBy(ref, name)).group;
        if (!reliances.contains(used)) pending.push_back(used);
      }
    }
  }

  /// For a Spawn or Ref: whether what is recorded of it can differ between uses.
  static bool isOpen(const Analysed& here, ExprId id, ExprKind kind) {
    if (kind == ExprKind::Ref) return here.details().exprs[id] != kPlain;
    if (kind != ExprKind::Spawn) return false;
    bool callsInput = false;
    here.analysis().solver.forEachFact(here.details().effects.at(id), [&](const auto& fact) {
      callsInput |= isPlaceholderCall(fact.item);
    });
    return callsInput;
  }

  /// For each pattern under a Let or LetRec, the expression that this binds.
  static std::vector<ExprId> boundValues(const Decl& decl) {
    std::vector<ExprId> values(decl.patterns.size(), kNone);
    for (ExprId id = 0; id < decl.exprs.size(); ++id) {
      const Expr& expr = decl.exprs[id];
      if (expr.kind != ExprKind::Let && expr.kind != ExprKind::LetRec) continue;
      for (std::vector pending{expr.pattern}; !pending.empty();) {
        const auto parts = decl.linked(decl.patterns[pending.back()].parts);
        values[pending.back()] = decl.children(id)[0];
        pending.pop_back();
        pending.insert(pending.end(), parts.begin(), parts.end());
      }
    }
    return values;
  }

  /// A use of a peer is taken to rely on the context, but is no reason for its group to.
  std::vector<bool> relyingExprs(DeclRef ref, bool& any) {
    const Analysed here = analysed(ref);
    const Decl& decl = workspace.decl(ref);
    const std::vector<ExprId> values = boundValues(decl);
    std::vector<bool> relies(decl.exprs.size());
    for (ExprId id = 0; id < decl.exprs.size(); ++id) {
      const Expr& expr = decl.exprs[id];
      const bool isInstance = here.details().instances.contains(id);
      if (isInstance && expr.kind == ExprKind::Local) {
        relies[id] = values[expr.pattern] > id || relies[values[expr.pattern]];
      } else if (isInstance ? reliances.at(analysed(namedBy(ref, id)).group).any
                            : isOpen(here, id, expr.kind)) {
        relies[id] = any = true;
      } else {
        const auto children = decl.children(id);
        relies[id] = here.namesPeerWithInputs(expr) ||
                     std::any_of(children.begin(), children.end(),
                                 [&](ExprId child) { return relies[child]; });
      }
    }
    return relies;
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

  static bool isPlaceholderCall(const Item& item) {
    return item.kind == Item::Kind::Call && !item.isElsewhere();
  }

  /// What a placeholder among the items of `holder` stands for; absent if nothing was supplied.
  [[nodiscard]] std::optional<Source> sourceOf(const Source& holder, const Item& call) const {
    const PlaceholderId id = call.source.id();
    const NodeId outer = holder.analysis->types.placeholders()[id].outer;
    if (outer != kNone) return Source{holder.analysis, outer, holder.context};
    const std::optional<View> input = supplied(holder.analysis, id, holder.context);
    if (!input) return std::nullopt;
    return Source{input->analysis, input->analysis->types[input->type].node, input->context};
  }

  /// With a stack of its own, since a function may be handed down a chain of any length.
  const Declassification& effectOf(const Source& wanted) {
    for (std::vector<Source> pending{wanted}; !pending.empty();) {
      const Source source = pending.back();
      const std::size_t waiting = pending.size();
      if (!effects.contains(source)) {
        source.analysis->solver.forEachFact(source.node, [&](const Solver::Fact& fact) {
          if (!isPlaceholderCall(fact.item)) return;
          const std::optional<Source> callee = sourceOf(source, fact.item);
          if (callee && !effects.contains(*callee)) pending.push_back(*callee);
        });
        if (pending.size() > waiting) continue;
        effects[source] = substituted(source);
      }
      pending.pop_back();
    }
    return effects.at(wanted);
  }

  /// The effects of all that `source` calls are known.
  [[nodiscard]] Declassification substituted(const Source& source) const {
    Lattice& lattice = workspace.lattice();
    Declassification effect;
    source.analysis->solver.forEachFact(source.node, [&](const Solver::Fact& fact) {
      const Item& item = fact.item;
      if (item.kind == Item::Kind::Declares) effect.push_back({item.pairs, item.tested});
      const auto callee = isPlaceholderCall(item) ? sourceOf(source, item) : std::nullopt;
      if (!callee) return;
      for (const Declared part : effects.at(*callee)) {
        const PolicyId tested = lattice.unite(part.tested, item.tested);
        const PolicyId pairs = lattice.uncovered(tested, part.pairs);
        if (pairs != kNoPolicy) effect.push_back({pairs, tested});
      }
    });
    return strictestOf(lattice, std::move(effect));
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
          if (fact.item.kind != Item::Kind::Call) return;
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
    } else if (type.definition != nullptr) {
      scheme.type.parts.push_back(
          {.kind = ShapeKind::Named, .value = type.parts.count, .definition = type.definition});
    } else {
      const bool isList = type.parts.count == 1;
      scheme.type.parts.push_back(
          {isList ? ShapeKind::List : ShapeKind::Tuple, false, isList ? 0 : type.parts.count});
    }
    const bool isArrow = type.kind == EffectType::Kind::Arrow;
    scheme.effects.parts.push_back({.kind = type.kind, .isInput = isArrow});
    for (const View& view : views) {
      const NodeId node = view.analysis->types[view.type].node;
      for (const Declared part : effectOf({view.analysis, node, view.context})) {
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
      const Analysed def = analysed(namedBy(ref, name));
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
  std::map<Source, Declassification> effects;
  std::map<const DetailedGroup*, Reliance> reliances;
};

Annotations::Annotations(const Workspace& workspace, FileId /*root*/)
    : state_(std::make_unique<State>(workspace)) {}

Annotations::~Annotations() = default;

bool Annotations::needsContext(DeclRef decl, ExprId name) const {
  const State::Analysed here = state_->analysed(decl);
  const State::Reliance& reliance = state_->relianceOf(*here.group);
  return reliance.any && reliance.exprs[here.member][name];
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
    effect = &state_->effectOf({&here.analysis(), here.details().effects.at(spawn), context});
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
