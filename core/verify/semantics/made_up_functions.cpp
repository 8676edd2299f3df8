#include "core/verify/semantics/made_up_functions.h"

#include <stdexcept>

namespace dsec::verify {
namespace {

using ir::Form;
using Kind = MadeUpFunctions::Behaviour::Kind;

// The names that a made-up function may capture.
constexpr ir::Name kFirstResult = 0;
constexpr ir::Name kSecondResult = 1;
constexpr ir::Name kContent = 2;

}  // namespace

std::vector<Term> MadeUpFunctions::within(const Bound& bound, std::array<Term, 2> results,
                                          std::span<const ScalarVar> vars, DeclRef home) {
  const bool resultCanVary = results[0] != results[1];
  std::vector<Behaviour> behaviours = {{Kind::Returns}};
  const auto offerEach = [&](Kind kind, const std::vector<LevelId>& levels) {
    for (const LevelId level : levels) {
      const ScalarVar* found = varFor(level, kind == Kind::Writes, vars);
      if (found != nullptr) behaviours.push_back({kind, found->var, found->value});
    }
  };
  if (resultCanVary) offerEach(Kind::Reads, bound.reads);
  offerEach(Kind::Waits, bound.termination);
  offerEach(Kind::Writes, bound.writes);
  for (const PolicyId allows : program_.allows) {
    if (bound.position.empty() || allows == kNoPolicy) continue;
    behaviours.push_back({.kind = Kind::TestsDomain, .policy = allows});
    break;
  }
  // A destination that infers effects needs source text, which a made-up function lacks.
  if (bound.declares != kNoPolicy && program_.mechanism != Mechanism::Dynamic) {
    behaviours.push_back({.kind = Kind::Declares, .policy = bound.declares});
  }
  if (resultCanVary) behaviours.push_back({Kind::ReturnsAnother});
  behaviours.push_back({Kind::ReturnsLater});

  home_ = home;
  std::vector<Term> closures;
  for (const Behaviour& behaviour : behaviours) {
    const ir::NodeId fun = function(bodyOf(behaviour));
    behaviours_[fun] = behaviour;
    std::vector<Term> captured;
    for (const ir::Name name : program_.freeNames.in(fun)) {
      captured.push_back(name == kContent ? behaviour.value : results[name]);
    }
    closures.push_back(program_.terms.make(Tag::Closure, {fun}, captured));
  }
  return closures;
}

const MadeUpFunctions::Behaviour* MadeUpFunctions::behaviourOf(ir::NodeId fun) const {
  const auto found = behaviours_.find(fun);
  return found == behaviours_.end() ? nullptr : &found->second;
}

ir::NodeId MadeUpFunctions::add(ir::Node node) {
  node.decl = home_;
  node.span = program_.workspace.decl(home_).names[0];
  node.isStep = node.form == Form::Apply || node.form == Form::Deref || node.form == Form::Assign ||
                node.form == Form::Allowed;
  program_.code.nodes.push_back(std::move(node));
  return static_cast<std::uint32_t>(program_.code.nodes.size() - 1);
}

ir::NodeId MadeUpFunctions::add(Form form, std::vector<ir::NodeId> parts, PolicyId policy) {
  return add({.form = form, .parts = std::move(parts), .policy = policy});
}

ir::NodeId MadeUpFunctions::function(ir::NodeId body) {
  return add({.form = Form::Fun, .parts = {body}, .patterns = {ir::Pattern()}});
}

ir::NodeId MadeUpFunctions::bodyOf(const Behaviour& behaviour) {
  const auto local = [&](ir::Name name) { return add({.form = Form::Local, .name = name}); };
  const auto later = [&] {
    return add(Form::Apply, {function(local(kSecondResult)), add({.form = Form::Unit})});
  };
  const auto var = [&] { return add({.form = Form::Var, .target = behaviour.var}); };
  const auto holdsContent = [&] {
    return add({.form = Form::Binary,
                .op = Operator::Equal,
                .parts = {add(Form::Deref, {var()}), local(kContent)}});
  };
  switch (behaviour.kind) {
    case Kind::Returns: return local(kFirstResult);
    case Kind::ReturnsAnother: return local(kSecondResult);
    case Kind::ReturnsLater: return later();
    case Kind::Reads:
      return add(Form::If, {holdsContent(), local(kSecondResult), local(kFirstResult)});
    case Kind::Waits: return add(Form::If, {holdsContent(), later(), local(kFirstResult)});
    case Kind::Writes:
      return add(Form::Sequence,
                 {add(Form::Assign, {var(), local(kContent)}), local(kFirstResult)});
    case Kind::TestsDomain:
      return add(Form::Allowed, {later(), local(kFirstResult)}, behaviour.policy);
    case Kind::Declares: return add(Form::Flow, {later()}, behaviour.policy);
  }
  throw std::logic_error("a behaviour of no known kind");
}

// One of this very level if there is one, or else any that the item permits.
const MadeUpFunctions::ScalarVar* MadeUpFunctions::varFor(LevelId level, bool isWritten,
                                                          std::span<const ScalarVar> vars) const {
  const Lattice& lattice = program_.lattice();
  const ScalarVar* found = nullptr;
  for (const ScalarVar& each : vars) {
    const LevelId own = program_.code.vars[each.var].level;
    if (own == level) return &each;
    const bool isPermitted = isWritten ? lattice.flowsTo(level, own) : lattice.flowsTo(own, level);
    if (found == nullptr && isPermitted) found = &each;
  }
  return found;
}

}  // namespace dsec::verify
