// The rules for information flow and declassification effects, one function a construct. A demand
// `X → W(N)` is met by walking N with X in its guard: each write is compared with the guard.

#include "core/security/rules.h"

#include <algorithm>

#include "core/security/instantiate.h"
#include "core/security/name_types.h"
#include "core/security/read_sets.h"

namespace dsec {
namespace {

class FlowRules {
 public:
  FlowRules(Analysis& analysis, std::size_t member, const Analysis::FreeNames* free = nullptr)
      : analysis_(analysis),
        solver_(analysis.solver),
        types_(analysis.types),
        typing_(analysis.group[member]),
        decl_(typing_.decl()),
        member_(analysis.members[member]),
        names_(analysis, member, free),
        sets_(analysis.solver) {
    if (analysis.options.keepsDetails) member_.details.exprs.assign(decl_.exprs.size(), kNone);
  }

  TypeId declaration() {
    if (decl_.kind == DeclKind::Def) return def();
    if (decl_.kind == DeclKind::Thread) return thread();
    const TypeId content = types_.written(typing_, decl_.type, true);
    types_.convert(walk(decl_.body, {}).type, content, siteOf(decl_.body));
    return types_.cell(content);
  }

  TypeId fragment(const Fragment& fragment) {
    if (fragment.self == kNone) return walk(fragment.root, {solver_.node()}).type;
    return recursive(fragment.self, fragment.root);
  }

 private:
  struct Context {
    NodeId effects = kNone;  ///< Of the enclosing function or thread; receives W and the demands.
    Guard guard;
    PolicyId inForce = kNoPolicy;
    PolicyId tested = kNoPolicy;
  };
  struct Result {
    TypeId type = kPlain;
    Reads reads = kNone;  ///< R
    Reads waits = kNone;  ///< T, which is always part of R.
  };
  struct Premise {
    Reads reads;
    Demand rule;
  };

  // The vocabulary of the rules.

  [[nodiscard]] GroupExprId siteOf(ExprId id) const {
    return solver_.siteIfTracing(typing_.firstSite + id);
  }

  Trail stepAt(ExprId id, Step::Kind kind, Demand demand = Demand::None) {
    return solver_.step({kind, demand, typing_.firstSite + id});
  }

  Reads guarding(ExprId id, Premise premise) {
    if (premise.reads == kNone || premise.rule == analysis_.options.weakened) return kNone;
    return sets_.after(premise.reads, stepAt(id, Step::Kind::Guard, premise.rule));
  }

  /// `reads → W(what is walked in the returned context)`.
  Context under(Context context, ExprId id, Premise premise) {
    context.guard = sets_.extend(context.guard, guarding(id, premise));
    return context;
  }

  /// The construct's own demands on its writes, then those of the constructs around it.
  template <typename MakeWrites>
  void demand(const Context& context, ExprId id, std::initializer_list<Premise> own,
              MakeWrites makeWrites) {
    Reads reads = kNone;
    for (const Premise premise : own) reads = sets_.unite(reads, guarding(id, premise));
    if (reads == kNone && ReadSets::isEmpty(context.guard)) return;
    const NodeId writes = makeWrites();
    const bool isDirect = decl_.exprs[id].kind != ExprKind::Apply;
    solver_.demand(sets_.nodeOf(reads), writes, context.effects, kNone, isDirect);
    sets_.demand(context.guard, writes, context.effects);
  }

  void write(const Context& context, ExprId id, Atom cell, Trail trail,
             std::initializer_list<Premise> own) {
    const Item item{.kind = Item::Kind::Write, .sink = cell, .site = siteOf(id)};
    solver_.add(context.effects, item, {kNone, trail});
    demand(context, id, own, [&] { return solver_.nodeWith(item, {kNone, trail}); });
  }

  Reads read(const Context& context, Atom source, Trail trail) {
    const Item item{.source = source, .inForce = context.inForce};
    solver_.add(context.effects, item, {trail});
    return sets_.of(solver_.nodeWith(item, {trail}));
  }

  /// The level of a cell, and a trail that starts at this access to it.
  std::pair<Atom, Trail> access(ExprId id, ShapeId cell, Step::Kind kind) {
    const CellLevelId level = types_.shapes().levelOf(cell);
    const GroupExprId origin = types_.shapes().originOf(level);
    const Trail trail = stepAt(id, kind);
    const Trail name =
        origin == kNone ? kNone : solver_.step({.kind = Step::Kind::Cell, .site = origin});
    return {atomOf(types_.shapes(), level), solver_.trails().join(trail, name)};
  }

  /// R goes into T.
  Result awaited(ExprId id, Reads reads) {
    return {kPlain, reads, sets_.after(reads, stepAt(id, Step::Kind::Wait))};
  }

  void include(Result& whole, const Result& part) {
    whole.reads = sets_.unite(whole.reads, part.reads);
    whole.waits = sets_.unite(whole.waits, part.waits);
  }

  /// One of several expressions that give `whole` its value.
  void alternative(Result& whole, ExprId id, const Context& context) {
    const Result part = walk(id, context);
    types_.convert(part.type, whole.type, siteOf(id));
    include(whole, part);
  }

  /// A policy with an error permits all and declares nothing, so that it causes no other error.
  [[nodiscard]] PolicyId permittedBy(PolicyExprId policy) const {
    const PolicyId value = typing_.names->policy(policy);
    return value == kNone ? kAllPolicy : value;
  }

  [[nodiscard]] Elsewhere destination(UseId domain, LevelExprId position) const {
    const Meaning* meaning = typing_.names->meaningOf(domain);
    const LevelId level = typing_.names->level(position);
    return {level == kNone ? kPublic : level, meaning == nullptr ? kAnyDomain : meaning->domain};
  }

  /// Walks the body of a function or thread, into a node of its own.
  std::pair<TypeId, NodeId> enclosed(ExprId body, PolicyId inForce) {
    const NodeId effects = solver_.node();
    const Result result = walk(body, {.effects = effects, .inForce = inForce});
    solver_.connect(sets_.nodeOf(result.waits), effects, {Transfer::Kind::ReadsAsWaits});
    return {result.type, effects};
  }

  // The rules.

  Result deref(ExprId id, const Context& context) {
    const ExprId cell = decl_.children(id)[0];
    const Result operand = walk(cell, context);
    const auto [level, trail] = access(id, typing_.exprs[cell], Step::Kind::Read);
    return {types_.part(operand.type, 0), sets_.unite(read(context, level, trail), operand.reads),
            operand.waits};
  }

  Result assign(ExprId id, const Context& context) {
    const auto parts = decl_.children(id);
    Result cell = walk(parts[0], context);
    const Result content = walk(parts[1], under(context, id, {cell.waits, Demand::AssignOrder}));
    types_.convert(content.type, types_.part(cell.type, 0), siteOf(parts[1]));
    const auto [level, trail] = access(id, typing_.exprs[parts[0]], Step::Kind::Write);
    write(context, id, level, trail,
          {{content.reads, Demand::AssignContent}, {cell.reads, Demand::AssignCell}});
    include(cell, content);
    return {kPlain, cell.reads, cell.waits};
  }

  Result allocate(ExprId id, const Context& context) {
    const ExprId value = decl_.children(id)[0];
    const Result content = walk(value, context);
    const TypeId cell = types_.fresh(typing_.exprs[id]);
    types_.convert(content.type, types_.part(cell, 0), siteOf(value));
    const auto [level, trail] = access(id, typing_.exprs[id], Step::Kind::Write);
    write(context, id, level, trail, {{content.reads, Demand::RefContent}});
    return {cell, content.reads, content.waits};
  }

  /// Sequences, operators, tuples and lists: T(earlier) → W(later).
  Result inOrder(ExprId id, Context context) {
    const Expr& expr = decl_.exprs[id];
    const auto parts = decl_.children(id);
    const Demand rule =
        expr.kind == ExprKind::Sequence ? Demand::SequenceOrder : Demand::OperandOrder;
    const bool isList = expr.kind == ExprKind::List || expr.op == Operator::Cons;
    Result whole{isList ? types_.fresh(typing_.exprs[id]) : kPlain};
    std::vector<TypeId> fields;
    for (std::size_t index = 0; index < parts.size(); ++index) {
      const Result part = walk(parts[index], context);
      const bool isLast = index + 1 == parts.size();
      if (!isLast) context = under(context, id, {part.waits, rule});
      include(whole, part);
      if (isList) {
        const bool isTail = isLast && expr.op == Operator::Cons;
        types_.convert(part.type, isTail ? whole.type : types_.part(whole.type, 0),
                       siteOf(parts[index]));
      }
      if (expr.kind == ExprKind::Tuple) fields.push_back(part.type);
      if (expr.kind == ExprKind::Sequence) whole.type = part.type;
    }
    if (expr.kind == ExprKind::Tuple) whole.type = types_.data(fields);
    return whole;
  }

  /// `if`, `&&` and `||`.
  Result conditional(ExprId id, const Context& context) {
    const auto parts = decl_.children(id);
    const Reads condition = walk(parts[0], context).reads;
    Result whole = awaited(id, condition);
    whole.type = types_.fresh(typing_.exprs[id]);
    const Context inside = under(context, id, {condition, Demand::IfCondition});
    for (const ExprId branch : parts.subspan(1)) alternative(whole, branch, inside);
    return whole;
  }

  TypeId recursive(PatternId name, ExprId fun) {
    const TypeId self = recursiveType(types_, typing_, fun);
    names_.bind(name, self, fun);
    const TypeId type = walk(fun, {}).type;
    types_.convert(type, self, siteOf(fun));
    return self;
  }

  Result let(ExprId id, const Context& context) {
    const Expr& expr = decl_.exprs[id];
    const auto parts = decl_.children(id);
    Reads reads = kNone;
    const auto bindValue = [&] {
      if (expr.kind == ExprKind::LetRec) {
        recursive(expr.pattern, parts[0]);
        return;
      }
      const Result value = walk(parts[0], context);
      names_.bind(expr.pattern, value.type, parts[0]);
      reads = value.reads;
    };
    if (firstComputation(decl_, parts[0]) == kNone) {
      names_.generalise(expr.pattern, bindValue);
    } else {
      bindValue();
    }
    Result whole = awaited(id, reads);
    const Result body = walk(parts[1], under(context, id, {reads, Demand::LetBinding}));
    include(whole, body);
    return {body.type, whole.reads, whole.waits};
  }

  Result match(ExprId id, const Context& context) {
    const auto parts = decl_.children(id);
    const Result subject = walk(parts[0], context);
    Result whole = awaited(id, subject.reads);
    whole.type = types_.fresh(typing_.exprs[id]);
    const Context inside = under(context, id, {subject.reads, Demand::MatchSubject});
    for (const ExprId arm : parts.subspan(1)) {
      names_.bind(decl_.exprs[arm].pattern, subject.type, parts[0]);
      alternative(whole, decl_.children(arm)[0], inside);
    }
    return whole;
  }

  Result apply(ExprId id, const Context& context) {
    const auto parts = decl_.children(id);
    const Result callee = walk(parts[0], context);
    const Result argument = walk(parts[1], under(context, id, {callee.waits, Demand::ApplyOrder}));
    types_.convert(argument.type, types_.part(callee.type, 0), siteOf(parts[1]));
    Result whole = awaited(id, sets_.unite(callee.reads, argument.reads));
    whole.type = types_.part(callee.type, 1);

    const NodeId body = types_[callee.type].node;
    if (body == kNone) return whole;
    const auto call = [&, step = stepAt(id, Step::Kind::Call)](Transfer::Kind kind) {
      return Transfer{kind, context.inForce, context.tested, {}, kNone, siteOf(id), kNone, step};
    };
    solver_.connect(body, context.effects, call(Transfer::Kind::Call));
    demand(context, id,
           {{argument.reads, Demand::ApplyArgument}, {callee.reads, Demand::ApplyFunction}},
           [&] { return solver_.derive(body, call(Transfer::Kind::Writes)); });
    const Reads reads = sets_.select(body, call(Transfer::Kind::Reads));
    include(whole, {kPlain, reads, sets_.select(body, call(Transfer::Kind::Waits))});
    return whole;
  }

  Result loop(ExprId id, Context context) {
    const auto parts = decl_.children(id);
    // Each round comes after the one before, so the guard is filled in once both parts are known.
    const NodeId guard = solver_.node();
    context.guard = sets_.extend(context.guard, sets_.of(guard));
    const Reads condition = walk(parts[0], context).reads;
    const Result body = walk(parts[1], context);
    solver_.connect(sets_.nodeOf(guarding(id, {condition, Demand::WhileCondition})), guard);
    solver_.connect(sets_.nodeOf(guarding(id, {body.waits, Demand::WhileBody})), guard);
    Result whole = awaited(id, condition);
    include(whole, body);
    return whole;
  }

  Result allowed(ExprId id, const Context& context) {
    const auto branches = decl_.children(id);
    const Reads position =
        read(context, {Atom::Kind::Position, 0}, stepAt(id, Step::Kind::Position));
    Result whole = awaited(id, position);
    whole.type = types_.fresh(typing_.exprs[id]);
    const Context inside = under(context, id, {position, Demand::AllowedPosition});
    Context granted = inside;
    granted.tested = lattice().unite(inside.tested, permittedBy(decl_.exprs[id].policy));
    alternative(whole, branches[0], granted);
    if (branches.size() > 1) alternative(whole, branches[1], inside);
    return whole;
  }

  Result flow(ExprId id, Context context) {
    const PolicyExprId policy = decl_.exprs[id].policy;
    if (const PolicyId pairs = typing_.names->policy(policy); pairs != kNone) {
      solver_.add(context.effects,
                  {.kind = Item::Kind::Declares,
                   .pairs = pairs,
                   .tested = context.tested,
                   .site = siteOf(id)},
                  {stepAt(id, Step::Kind::Flow)});
    }
    const auto idle = analysis_.options.idleFlows;
    if (!std::binary_search(idle.begin(), idle.end(), typing_.firstSite + id)) {
      context.inForce = lattice().unite(context.inForce, permittedBy(policy));
    }
    return walk(decl_.children(id)[0], context);
  }

  Result spawn(ExprId id, const Context& context) {
    const Expr& expr = decl_.exprs[id];
    const Elsewhere there = destination(expr.use, expr.level);
    const NodeId body = enclosed(decl_.children(id)[0], kNoPolicy).second;
    if (analysis_.options.keepsDetails) member_.details.effects[id] = body;
    const Trail trail = stepAt(id, Step::Kind::Spawn);
    solver_.add(context.effects,
                {.kind = Item::Kind::Migrates, .elsewhere = {kPublic, there.domain}},
                {kNone, trail});
    solver_.connect(body, context.effects,
                    {.kind = Transfer::Kind::Call,
                     .elsewhere = there,
                     .spawnSite = siteOf(id),
                     .spawnStep = trail});
    const bool hasBrokenLevel = expr.level != kNone && typing_.names->level(expr.level) == kNone;
    if (!hasBrokenLevel && analysis_.options.weakened != Demand::SpawnLevel) {
      write(context, id, Atom::level(there.position), trail, {});
    }
    if (analysis_.options.weakened != Demand::SpawnBody) {
      demand(context, id, {}, [&] { return solver_.derive(body, {Transfer::Kind::Writes}); });
    }
    return {};
  }

  Result function(ExprId id) {
    const PatternId pattern = decl_.exprs[id].pattern;
    const ExprId body = decl_.children(id)[0];
    const TypeId parameter = parameterType(types_, typing_, pattern);
    names_.bind(pattern, parameter, id);
    if (decl_.exprs[body].kind == ExprKind::Fun) {
      return {types_.arrow(parameter, walk(body, {}).type, kNone)};
    }
    const auto [result, effects] = enclosed(body, id == boundary_ ? required() : kNoPolicy);
    return {types_.arrow(parameter, result, id == boundary_ ? pastBoundary(effects) : effects)};
  }

  [[nodiscard]] PolicyId required() const {
    return decl_.policy == kNone ? kNoPolicy : permittedBy(decl_.policy);
  }

  /// What is illegal whatever the arguments and the position is the def's own error.
  NodeId pastBoundary(NodeId effects) {
    solver_.connect(effects, analysis_.findings, {Transfer::Kind::Findings});
    const NodeId left = solver_.node();
    solver_.connect(effects, left, {Transfer::Kind::Unsettled});
    if (const PolicyId pairs = typing_.names->policy(decl_.policy); pairs != kNone) {
      solver_.add(left, {.kind = Item::Kind::Requires, .pairs = pairs},
                  {stepAt(decl_.body, Step::Kind::Requires)});
    }
    return left;
  }

  TypeId def() {
    for (ExprId id = decl_.body;; id = decl_.children(id)[0]) {
      if (decl_.exprs[id].kind == ExprKind::Fun) {
        boundary_ = id;
      } else if (decl_.exprs[id].kind != ExprKind::Annotated) {
        break;
      }
    }
    const TypeId type = walk(decl_.body, {}).type;
    if (boundary_ != kNone || decl_.policy == kNone ||
        types_[type].kind != EffectType::Kind::Arrow) {
      return type;
    }
    // `def g requires F = f` is judged as `def g x requires F = f x`.
    const NodeId call = solver_.derive(
        types_[type].node,
        {.kind = Transfer::Kind::Call, .inForce = required(), .site = siteOf(decl_.body)});
    return types_.arrow(types_.part(type, 0), types_.part(type, 1), pastBoundary(call));
  }

  TypeId thread() {
    const auto [type, body] = enclosed(decl_.body, kNoPolicy);
    Elsewhere start = destination(decl_.domain, decl_.level);
    start.origin = kThreadStart;
    member_.body = body;
    member_.started = solver_.derive(body, {.kind = Transfer::Kind::Call, .elsewhere = start});
    solver_.connect(member_.started, analysis_.findings, {Transfer::Kind::Findings});
    return type;
  }

  Result walk(ExprId id, const Context& context) {
    if (!analysis_.options.keepsDetails) return ruleFor(id, context);
    const ExprKind kind = decl_.exprs[id].kind;
    Context own = context;
    if (kind == ExprKind::Apply || kind == ExprKind::Flow || kind == ExprKind::Allowed) {
      own.effects = member_.details.effects[id] = solver_.node();
      own.tested = kNoPolicy;
      solver_.connect(own.effects, context.effects,
                      {.kind = Transfer::Kind::Call, .tested = context.tested});
    }
    const Result result = ruleFor(id, own);
    if (own.effects != context.effects) {
      solver_.connect(sets_.nodeOf(result.waits), own.effects, {Transfer::Kind::ReadsAsWaits});
    }
    member_.details.exprs[id] = result.type;
    return result;
  }

  Result ruleFor(ExprId id, const Context& context) {
    const Expr& expr = decl_.exprs[id];
    switch (expr.kind) {
      case ExprKind::Unit:
      case ExprKind::Bool:
      case ExprKind::Int:
      case ExprKind::String: return {};
      case ExprKind::Local:
      case ExprKind::Global: return {names_.use(id)};
      case ExprKind::Annotated: {
        Result whole{types_.written(typing_, expr.type, false)};
        alternative(whole, decl_.children(id)[0], context);
        return whole;
      }
      case ExprKind::Deref: return deref(id, context);
      case ExprKind::Ref: return allocate(id, context);
      case ExprKind::Assign: return assign(id, context);
      case ExprKind::Binary:
        if (expr.op == Operator::And || expr.op == Operator::Or) return conditional(id, context);
        [[fallthrough]];
      case ExprKind::Unary:
      case ExprKind::Tuple:
      case ExprKind::List:
      case ExprKind::Sequence: return inOrder(id, context);
      case ExprKind::Apply: return apply(id, context);
      case ExprKind::Fun: return function(id);
      case ExprKind::Let:
      case ExprKind::LetRec: return let(id, context);
      case ExprKind::Match: return match(id, context);
      case ExprKind::If: return conditional(id, context);
      case ExprKind::Allowed: return allowed(id, context);
      case ExprKind::Flow: return flow(id, context);
      case ExprKind::Spawn: return spawn(id, context);
      case ExprKind::While: return loop(id, context);
      default: throw std::logic_error("a declaration with a syntax error reached the flow rules");
    }
  }

  [[nodiscard]] Lattice& lattice() const { return solver_.catalogue().lattice; }

  Analysis& analysis_;
  Solver& solver_;
  EffectTypes& types_;
  const Typing& typing_;
  const Decl& decl_;
  Analysis::Member& member_;
  NameTypes names_;
  ReadSets sets_;
  ExprId boundary_ = kNone;  ///< The last of the `fun`s that a def starts with.
};

}  // namespace

TypeId applyRules(Analysis& analysis, std::size_t member) {
  return FlowRules(analysis, member).declaration();
}

TypeId applyRulesToFragment(Analysis& analysis, const Fragment& fragment,
                            const Analysis::FreeNames& free) {
  return FlowRules(analysis, 0, &free).fragment(fragment);
}

}  // namespace dsec
