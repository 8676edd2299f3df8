#include "core/diagnostics/story.h"

#include <algorithm>

#include "core/text/phrases.h"

namespace dsec {
namespace {

constexpr std::size_t kFirstPassagesKept = 10;
constexpr std::size_t kLastPassagesKept = 16;
/// Bounds the stack. The start of a longer trail goes untold.
constexpr std::uint32_t kDeepestTrail = 40'000;

const Story& untold() {
  static const Story kUntold{{}, true, {{}, false}};
  return kUntold;
}

Story joined(const Story& first, const Story& second) {
  Story story = first;
  story.isAbridged |= second.isAbridged;
  story.defs.add(second.defs);
  for (const Moment& moment : second.moments) {
    if (moment.isPassage() || story.find(moment.kind) == nullptr) story.moments.push_back(moment);
  }
  const auto passages =
      static_cast<std::size_t>(std::count_if(story.moments.begin(), story.moments.end(),
                                             [](const Moment& each) { return each.isPassage(); }));
  if (passages <= kFirstPassagesKept + kLastPassagesKept) return story;
  std::vector<Moment> kept;
  std::size_t number = 0;
  for (const Moment& moment : story.moments) {
    number += moment.isPassage() ? 1 : 0;
    if (!moment.isPassage() || number <= kFirstPassagesKept ||
        number > passages - kLastPassagesKept) {
      kept.push_back(moment);
    }
  }
  return {std::move(kept), true, std::move(story.defs)};
}

}  // namespace

void Sources::add(DeclRef decl) {
  constexpr std::size_t kMostKept = 64;
  if (!isComplete || std::find(decls.begin(), decls.end(), decl) != decls.end()) return;
  decls.push_back(decl);
  if (decls.size() > kMostKept) *this = {{}, false};
}

void Sources::add(const Sources& others) {
  if (!others.isComplete) *this = others;
  for (const DeclRef decl : others.decls) add(decl);
}

const Moment* Story::find(Step::Kind kind) const {
  const auto found = std::find_if(moments.begin(), moments.end(),
                                  [&](const Moment& moment) { return moment.kind == kind; });
  return found == moments.end() ? nullptr : &*found;
}

Place Story::start() const {
  if (moments.empty() || (moments[0].isPassage() && isAbridged)) return {};
  const Moment* first = startsWithCall() ? find(Step::Kind::Call) : moments.data();
  return first == nullptr ? Place() : first->place();
}

const Story& Storyteller::tell(const Trace& trace, Trail trail) {
  static const Story kEmpty;
  if (trail == kNone) return kEmpty;
  if (const auto known = told_.find({&trace, trail}); known != told_.end()) return known->second;
  if (depth_ > kDeepestTrail) return untold();
  ++depth_;
  Story story = compose(trace, trace.trails.steps[trail]);
  --depth_;
  return told_[{&trace, trail}] = std::move(story);
}

Story Storyteller::compose(const Trace& trace, const Step& step) {
  if (step.kind == Step::Kind::Join) {
    const Story& first = tell(trace, step.first);
    return joined(first, tell(trace, step.second));
  }
  const auto [decl, expr] = trace.exprAt(step.site);
  if (step.kind != Step::Kind::IntoSource && step.kind != Step::Kind::IntoSink) {
    return {{{step.kind, step.demand, decl, expr}}};
  }
  return intoDef(trace, step, {Step::Kind::Name, Demand::None, decl, expr});
}

Story Storyteller::intoDef(const Trace& trace, const Step& step, const Moment& name) {
  Story use{{name}};
  if (defsLeft_ == 0) return joined(untold(), use);
  const std::optional<Symbol> def = workspace_.resolve(name.decl, exprOf(name).use);
  if (def) use.defs.add(def->owner);
  const Trace* inner = def ? workspace_.database().traceOf(def->owner) : nullptr;
  if (inner == nullptr || inner->schemes.empty()) return use;
  const std::uint32_t member = workspace_.database()[def->owner.file].decls[def->owner.decl].member;
  const EffectScheme& scheme = inner->schemes[member];
  const Item& wanted = trace.trails.itemsOfDefs[step.first];
  for (std::size_t index = 0; index < scheme.entries.size(); ++index) {
    const Item& item = scheme.entries[index].item;
    if (scheme.entries[index].slot != step.second || !item.isLike(wanted) ||
        !implies(workspace_.lattice(), item, wanted)) {
      continue;
    }
    const Trails trails = scheme.trails[index];
    --defsLeft_;
    const Story& inside =
        tell(*inner, step.kind == Step::Kind::IntoSource ? trails.source : trails.sink);
    ++defsLeft_;
    return joined(inside, use);
  }
  return use;
}

ExprId calleeOf(const Decl& decl, ExprId expr) {
  while (decl.exprs[expr].kind == ExprKind::Apply) expr = decl.children(expr)[0];
  return expr;
}

Span Storyteller::spanOf(const Moment& moment) const {
  const Decl& decl = workspace_.decl(moment.decl);
  if (moment.kind == Step::Kind::Requires) return decl.policies[decl.policy].span;
  const Expr& expr = decl.exprs[moment.expr];
  if (moment.kind == Step::Kind::Named) return decl.patterns[expr.pattern].span;
  if (moment.kind == Step::Kind::Part) return decl.uses[expr.use].span;
  if (expr.kind == ExprKind::Apply) return decl.exprs[calleeOf(decl, moment.expr)].span;
  const bool isAccess =
      expr.kind == ExprKind::Deref || expr.kind == ExprKind::Assign || expr.kind == ExprKind::Ref;
  return isAccess ? expr.span : expr.head;
}

std::string Storyteller::textOf(const Moment& moment) const {
  return ticked(workspace_.decl(moment.decl).textOf(spanOf(moment)));
}

const std::vector<ExprId>& Storyteller::parentsIn(DeclRef ref) {
  const Decl& decl = workspace_.decl(ref);
  std::vector<ExprId>& parents = parents_[ref];
  if (parents.empty()) {
    parents.assign(decl.exprs.size(), kNone);
    for (ExprId parent = 0; parent < parents.size(); ++parent) {
      for (const ExprId child : decl.children(parent)) parents[child] = parent;
    }
  }
  return parents;
}

ExprId Storyteller::enclosing(Place place, std::initializer_list<ExprKind> kinds) {
  const Decl& decl = workspace_.decl(place.decl);
  const std::vector<ExprId>& parents = parentsIn(place.decl);
  ExprId expr = parents[place.expr];
  while (expr != kNone &&
         std::find(kinds.begin(), kinds.end(), decl.exprs[expr].kind) == kinds.end()) {
    expr = parents[expr];
  }
  return expr;
}

ExprId Storyteller::wholeCallOf(Place place) {
  const Decl& decl = workspace_.decl(place.decl);
  const std::vector<ExprId>& parents = parentsIn(place.decl);
  ExprId call = place.expr;
  while (parents[call] != kNone && decl.exprs[parents[call]].kind == ExprKind::Apply &&
         decl.children(parents[call])[0] == call) {
    call = parents[call];
  }
  return call;
}

const StepCounts& Storyteller::stepsIn(DeclRef decl) {
  return steps_.try_emplace(decl, workspace_.decl(decl)).first->second;
}

}  // namespace dsec
