#include "core/verify/claims.h"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <optional>
#include <utility>
#include <vector>

namespace dsec::verify {
namespace {

using ir::Form;

/// The node of one of these forms that was made from the expression, or kNone.
ir::NodeId nodeAt(const Model& model, Place place, std::initializer_list<Form> forms) {
  for (std::uint32_t id = 0; id < model.code.nodes.size() && place.expr != kNone; ++id) {
    const ir::Node& node = model.code.nodes[id];
    if (node.expr == place.expr && node.decl == place.decl &&
        std::find(forms.begin(), forms.end(), node.form) != forms.end()) {
      return id;
    }
  }
  return kNone;
}

/// Whether the action may be on this var. Without one, it may be on any cell.
bool isOn(const Model& model, const Action& action, const std::optional<Symbol>& var) {
  if (!var || action.cell == kNone) return true;
  return model.terms.tag(action.cell) == Tag::Var &&
         model.code.vars[model.terms.datum(action.cell, 0)].decl == var->owner;
}

bool anything(const Action& /*action*/) { return true; }

/// Where a diagnostic's write or `flow` is. One in another def is reported at the use of that def,
/// so it counts only during the call that the diagnostic speaks of.
class Spot {
 public:
  Spot(Model& model, const Problem& problem, ir::NodeId node, const std::vector<ExprId>& path)
      : model_(model), decl_(problem.decl), node_(node) {
    if (node != kNone && model.code[node].decl == decl_) return;
    for (const ExprId expr : path) {
      call_ = nodeAt(model, {decl_, expr}, {Form::Apply});
      if (call_ == kNone) continue;
      const Span span = model.workspace.decl(decl_).exprs[expr].span;
      const Range whole = model.workspace.locate(decl_, span).range;
      const Range marked = problem.diagnostic.location.range;
      isCallMarked_ = whole.start <= marked.start && marked.end <= whole.end;
      return;
    }
  }

  [[nodiscard]] bool isCallMarked() const { return isCallMarked_; }

  [[nodiscard]] StepFilter exactly(std::function<bool(const Action&)> test) const {
    return {model_, {node_, call_, std::move(test)}};
  }

  /// All that a diagnostic at the same place could be about. What the declaration's own text does
  /// has diagnostics of its own.
  [[nodiscard]] StepFilter widely(const std::function<bool(const Action&)>& test) const {
    if (!isCallMarked_) return {model_, {node_, kNone, test}};
    const auto isElsewhere = [test, &model = model_, decl = decl_,
                              isBound = node_ == kNone](const Action& action) {
      return (isBound || model.code[action.node].decl != decl) && test(action);
    };
    return {model_, {kNone, call_, isElsewhere}};
  }

 private:
  Model& model_;
  DeclRef decl_;
  ir::NodeId node_;
  ir::NodeId call_ = kNone;
  bool isCallMarked_ = false;
};

}  // namespace

LeakClaim claimOf(Model& model, const Problem& problem, const Problem::Leak& facts) {
  const ir::NodeId read = nodeAt(model, facts.readAt, {Form::Deref, Form::Allowed});
  const ir::NodeId boundCall = nodeAt(model, facts.readAt, {Form::Apply});
  const bool isAboutPosition = read == kNone || model.code[read].form == Form::Allowed;
  // Through a bound, the levels are only limits.
  const auto isTheRead = [&model, &facts, read](const Action& action) {
    if (action.act == Act::Test) return true;
    if (read == kNone) return model.lattice().flowsTo(action.level, facts.read);
    return action.level == facts.read && isOn(model, action, facts.readVar);
  };
  const ir::NodeId write = nodeAt(model, facts.writeAt, {Form::Assign, Form::Ref, Form::Spawn});
  const auto isTheWrite = [&model, &facts, write](const Action& action) {
    return write == kNone ||
           (action.level == facts.written && isOn(model, action, facts.writtenVar));
  };
  const Spot spot(model, problem, write, facts.writePath);
  return {.read = {model, {read, boundCall, isTheRead}},
          .write = spot.exactly(isTheWrite),
          .isAboutPosition = isAboutPosition,
          .observer = facts.written,
          .writeOfSameCell = spot.isCallMarked() && write != kNone
                                 ? std::optional(spot.widely(isTheWrite))
                                 : std::nullopt,
          .anyRead = {model, {.test = anything}},
          .anyWriteThere = spot.widely(anything)};
}

LeakClaim claimOf(Model& model, const Problem& problem, const Problem::MissingFlow& facts) {
  const auto wouldBeReleased = [&model, &facts](const Action& action) {
    Lattice& lattice = model.lattice();
    const PolicyId wanted = lattice.unite(action.inForce, facts.required);
    return action.act == Act::Test ||
           lattice.readers(wanted, action.level) != lattice.readers(action.inForce, action.level);
  };
  const ir::NodeId call = nodeAt(model, {problem.decl, facts.call}, {Form::Apply});
  const StepFilter read(model, {kNone, call, wouldBeReleased});
  const StepFilter write(model, {.test = anything});
  return {read, write, true, kPublic, std::nullopt, read, write};
}

FlowClaim claimOf(Model& model, const Problem& problem, const Problem::Unconfined& facts) {
  const auto isUnconfined = [&model](const Action& action) {
    return !model.lattice().covers(model.allows[action.domain], model.code[action.node].policy);
  };
  const auto isThere = [&model, &facts, isUnconfined](const Action& action) {
    return model.code.domains[action.domain].decl == facts.domain.owner && isUnconfined(action);
  };
  const Spot spot(model, problem, nodeAt(model, facts.flowAt, {Form::Flow}), facts.path);
  return {spot.exactly(isThere), spot.widely(isUnconfined)};
}

}  // namespace dsec::verify
