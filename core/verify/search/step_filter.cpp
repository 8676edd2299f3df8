#include "core/verify/search/step_filter.h"

#include <algorithm>
#include <utility>

namespace dsec::verify {
namespace {

using ir::Form;

/// For each node, those that have it as a part or name it as a def.
std::vector<std::vector<ir::NodeId>> usersOfNodes(const ir::Program& code) {
  std::vector<std::vector<ir::NodeId>> users(code.nodes.size());
  for (std::uint32_t id = 0; id < code.nodes.size(); ++id) {
    const ir::Node& node = code.nodes[id];
    for (const ir::NodeId part : node.parts) users[part].emplace_back(id);
    if (node.form == Form::Def) users[code.defs[node.target].body].emplace_back(id);
  }
  return users;
}

std::vector<ir::NodeId> readsOfFunctions(Model& model) {
  std::vector<ir::NodeId> reads;
  if (!model.cellTypes.mayAnyCellHoldFunction()) return reads;
  for (std::uint32_t id = 0; id < model.code.nodes.size(); ++id) {
    if (model.code[id].form != Form::Deref) continue;
    const Term var = model.constantOf(model.code[model.code[id].parts[0]]);
    if (var == kNone || model.cellTypes.mayHoldFunction(model.cellTypes.contentOf(var))) {
      reads.emplace_back(id);
    }
  }
  return reads;
}

}  // namespace

Reach::Reach(Model& model, ir::NodeId target) : model_(model) {
  // This may add made-up functions, so it comes before the nodes are counted.
  std::vector<ir::NodeId> reads = readsOfFunctions(model);
  const std::vector<std::vector<ir::NodeId>> users = usersOfNodes(model.code);
  leads_.resize(users.size());
  leadsItself_.resize(users.size());
  spread({target}, users);
  // A function that leads there may be found in a cell.
  for (std::uint32_t id = 0; id < users.size(); ++id) {
    if (!leads_[id] || model.code[id].form != Form::Fun) continue;
    spread(std::move(reads), users);
    break;
  }
}

void Reach::spread(std::vector<ir::NodeId> pending,
                   const std::vector<std::vector<ir::NodeId>>& users) {
  for (const ir::NodeId id : pending) leadsItself_[id] = true;
  while (!pending.empty()) {
    const ir::NodeId id = pending.back();
    pending.pop_back();
    if (leads_[id]) continue;
    leads_[id] = true;
    pending.insert(pending.end(), users[id].begin(), users[id].end());
  }
}

bool Reach::frameLeadsThere(Term frame) const {
  const ir::NodeId id = model_.terms.datum(frame, 0);
  if (!leadsThere(id)) return false;
  const ir::Node& node = model_.code[id];
  return leadsItself_[id] || node.form == Form::While ||
         std::any_of(node.parts.begin() + model_.terms.datum(frame, 1), node.parts.end(),
                     [&](ir::NodeId part) { return leadsThere(part); });
}

bool Reach::isPossibleFrom(Term thread) {
  if (thread >= known_.size()) known_.resize(2 * std::size_t{thread} + 1);
  if (known_[thread]) return *known_[thread];
  const Terms& terms = model_.terms;
  const Tag tag = terms.tag(thread);
  const std::span<const Term> parts = terms.parts(thread);
  const bool isPossible =
      tag == Tag::Cut || (tag == Tag::Frame && frameLeadsThere(thread)) ||
      (tag == Tag::Closure && leadsThere(terms.datum(thread, 0))) ||
      (tag != Tag::Cell &&
       std::any_of(parts.begin(), parts.end(), [&](Term part) { return isPossibleFrom(part); }));
  known_[thread] = isPossible;
  return isPossible;
}

StepFilter::StepFilter(Model& model, Conditions conditions)
    : model_(model), conditions_(std::move(conditions)) {
  if (conditions_.node != kNone) toNode_.emplace(model, conditions_.node);
  if (conditions_.call == kNone) return;
  toCall_.emplace(model, conditions_.call);
  const Marks unused = Marks{1} << model.marks.size();
  mark_ = model.marks.try_emplace(conditions_.call, unused).first->second;
}

bool StepFilter::matches(const Action& action) const {
  return (conditions_.node == kNone || action.node == conditions_.node) &&
         (action.marks & mark_) == mark_ && conditions_.test(action);
}

bool StepFilter::mayMatchLater(Term thread) {
  if (thread == Terms::kDone || (toNode_ && !toNode_->isPossibleFrom(thread))) return false;
  return !toCall_ || (model_.terms.datum(thread, 2) & mark_) != 0 ||
         toCall_->isPossibleFrom(thread);
}

}  // namespace dsec::verify
