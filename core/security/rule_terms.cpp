#include "core/security/rule_terms.h"

#include "core/security/instantiate.h"

namespace dsec {

RuleTerms::RuleTerms(Analysis& analysis, std::size_t member, const Analysis::FreeNames* free)
    : analysis_(analysis),
      solver_(analysis.solver),
      sets_(solver_.sets()),
      types_(analysis.types),
      typing_(analysis.group[member]),
      decl_(typing_.decl()),
      member_(analysis.members[member]),
      environment_(types_, typing_),
      names_(analysis, member, environment_, free) {}

Reads RuleTerms::guarding(ExprId id, Premise premise) {
  if (premise.reads == kNone || solver_.isWeakened(premise.rule)) return kNone;
  return sets_.after(premise.reads, stepAt(id, Step::Kind::Guard, premise.rule));
}

RuleTerms::Context RuleTerms::under(Context context, ExprId id, Premise premise) {
  context.guard = sets_.extend(context.guard, guarding(id, premise));
  return context;
}

bool RuleTerms::isEven(ExprId test) {
  const ExprKind kind = decl_.exprs[test].kind;
  if (kind == ExprKind::Apply || kind == ExprKind::While || kind == ExprKind::Spawn) return false;
  if (!steps_) steps_.emplace(decl_);
  return steps_->isEven(test);
}

void RuleTerms::concludeTest(const Context& context, ExprId id, Reads reads, Result& whole) {
  if (reads == kNone) return;
  if (!solver_.isWeakened(Demand::TestResult)) {
    whole.reads = sets_.unite(whole.reads, sets_.after(reads, stepAt(id, Step::Kind::Chosen)));
  }
  if (context.isAtomic || solver_.isWeakened(Demand::TestTime) || isEven(id)) return;
  whole.waits = sets_.unite(whole.waits, sets_.delaying(reads, stepAt(id, Step::Kind::Wait)));
}

void RuleTerms::demandOfCall(const Context& context, NodeId function, Transfer call) {
  if (context.guard.isEmpty() || !solver_.mayHold(function, {Item::Kind::Write})) return;
  call.kind = Transfer::Kind::Writes;
  const NodeId writes = solver_.derive(function, call);
  sets_.forEachBlock(context.guard, [&](Reads reads) {
    solver_.demand(sets_.nodeOf(reads), writes, context.effects);
  });
}

Reads RuleTerms::read(const Context& context, ExprId id, Atom source, Trail trail) {
  Item item{.source = source, .inForce = context.inForce};
  solver_.add(context.effects, item, {trail});
  // A hover names each read, and not just one of each level. In a long chain of `let`s that would
  // cost quadratically.
  constexpr std::size_t kLargestDeclarationInDetail = 2000;
  if (analysis_.options.keepsDetails && decl_.exprs.size() <= kLargestDeclarationInDetail) {
    item.valueSite = siteOf(id);
  }
  return sets_.single(item, trail);
}

void RuleTerms::write(const Context& context, ExprId id, Atom cell, Trail trail,
                      std::initializer_list<Premise> stored) {
  Item item{.kind = Item::Kind::Write, .sink = cell, .site = siteOf(id)};
  solver_.add(context.effects, item, {kNone, trail});
  item.kind = Item::Kind::Demand;
  item.isDirect = solver_.isTracing();
  for (const Premise premise : stored) {
    sets_.fill(guarding(id, premise), context.effects, item, {kNone, trail});
  }
  item.isDirect = false;
  sets_.forEachBlock(context.guard, [&](Reads reads) {
    sets_.fill(reads, context.effects, item, {kNone, trail});
  });
}

std::pair<Atom, Trail> RuleTerms::access(ExprId id, ShapeId cell, Step::Kind kind) {
  const CellLevelId level = types_.shapes().levelOf(cell);
  const GroupExprId origin = types_.shapes().originOf(level);
  const Trail trail = stepAt(id, kind);
  const Trail name =
      origin == kNone ? kNone : solver_.step({.kind = Step::Kind::Cell, .site = origin});
  return {atomOf(types_.shapes(), level), solver_.trails().join(trail, name)};
}

void RuleTerms::mayNotEnd(const Context& context, ExprId id) {
  if (context.effects == kNone || (context.isAtomic && solver_.isWeakened(Demand::AtomicEnds)))
    return;
  solver_.add(
      context.isAtomic ? types_.scope().obligations : context.effects,
      {.kind = context.isAtomic ? Item::Kind::NotAtomic : Item::Kind::Endless, .site = siteOf(id)},
      {stepAt(id, Step::Kind::Endless)});
}

PolicyId RuleTerms::permittedBy(PolicyExprId policy) const {
  const PolicyId value = typing_.names->policy(policy);
  return value == kNone ? kAllPolicy : value;
}

Elsewhere RuleTerms::destination(UseId domain, LevelExprId position) const {
  const Meaning* meaning = typing_.names->meaningOf(domain);
  const LevelId level = typing_.names->level(position);
  return {level == kNone ? kPublic : level, meaning == nullptr ? kAnyDomain : meaning->domain};
}

}  // namespace dsec
