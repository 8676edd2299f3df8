#pragma once

#include <unordered_map>
#include <vector>

#include "core/ir/program.h"

namespace dsec::ir {

/// Appends the names that a pattern binds, from left to right.
void addBoundNames(const Pattern& pattern, std::vector<Name>& names);

/// The local names that code uses and does not bind. They are found on demand and remembered,
/// since keeping them for every node can take quadratic space.
class FreeNames {
 public:
  explicit FreeNames(const Program& program) : program_(program) {}

  /// Sorted, and valid as long as this object. A function's own name is not free in it.
  const std::vector<Name>& in(NodeId id);

 private:
  struct Occurrences {
    std::vector<Name> used;
    std::vector<Name> bound;
  };

  void collect(NodeId id, Occurrences& found);

  const Program& program_;
  std::unordered_map<NodeId, std::vector<Name>> known_;
};

}  // namespace dsec::ir
