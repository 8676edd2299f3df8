#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "core/verify/semantics/model.h"

namespace dsec::verify {

/// Tells from the text alone which threads can never get to one node.
class Reach {
 public:
  Reach(Model& model, ir::NodeId target);

  /// False only if neither the thread nor any that it spawns will evaluate the node.
  bool isPossibleFrom(Term thread);

 private:
  void spread(std::vector<ir::NodeId> pending, const std::vector<std::vector<ir::NodeId>>& users);
  [[nodiscard]] bool leadsThere(ir::NodeId id) const { return id < leads_.size() && leads_[id]; }
  [[nodiscard]] bool frameLeadsThere(Term frame) const;

  Model& model_;
  std::vector<bool> leads_;        ///< By node: evaluating it, or calling its value, may get there.
  std::vector<bool> leadsItself_;  ///< The same, whatever its parts do.
  std::vector<std::optional<bool>> known_;  ///< By term.
};

/// Picks out the reads, writes or `flow`s that a diagnostic speaks of.
class StepFilter {
 public:
  struct Conditions {
    ir::NodeId node = kNone;  ///< kNone for any.
    ir::NodeId call = kNone;  ///< It happens during this call, or in a thread that the call spawns.
    std::function<bool(const Action&)> test;
  };

  /// To be made before any thread of the model starts.
  StepFilter(Model& model, Conditions conditions);

  [[nodiscard]] bool matches(const Action& action) const;
  /// False only if nothing that the thread or its children do can match.
  bool mayMatchLater(Term thread);
  [[nodiscard]] ir::NodeId node() const { return conditions_.node; }

 private:
  Model& model_;
  Conditions conditions_;
  Marks mark_ = 0;
  std::optional<Reach> toNode_;
  std::optional<Reach> toCall_;
};

}  // namespace dsec::verify
