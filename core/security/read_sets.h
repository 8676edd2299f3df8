#pragma once

#include <cstdint>
#include <vector>

#include "core/security/solver.h"

namespace dsec {

/// The R or T of an expression. kNone is the empty set.
using Reads = std::uint32_t;

/// The reads that must flow to every write in some code. It grows at each statement, so all but the
/// newest are kept in a few large blocks, each of which is copied only when two merge.
struct Guard {
  Reads recent = kNone;
  std::uint32_t additions = 0;
  std::uint32_t older = kNone;
};

/// Most of these sets are never compared with a write, and most of the rest only as part of a
/// larger one. So a set is a recipe, and becomes a node of the solver when it is needed.
class ReadSets {
 public:
  explicit ReadSets(Solver& solver) : solver_(solver) {}

  Reads of(NodeId node) { return node == kNone ? kNone : add({.node = node}); }
  Reads unite(Reads left, Reads right);
  /// The R or T of a function, as `selection` says.
  Reads select(NodeId function, const Transfer& selection);
  /// The same reads, with one more step in their trails.
  Reads after(Reads reads, Trail step);
  NodeId nodeOf(Reads reads);

  Guard extend(Guard guard, Reads reads);
  [[nodiscard]] static bool isEmpty(Guard guard) {
    return guard.recent == kNone && guard.older == kNone;
  }
  /// `guard → writes`, with the demands added to `to`.
  void demand(Guard guard, NodeId writes, NodeId to);

 private:
  struct Recipe {
    NodeId node = kNone;
    Reads left = kNone;
    Reads right = kNone;
    NodeId from = kNone;
    Transfer::Kind selection = Transfer::Kind::Copy;
    PolicyId inForce = kNoPolicy;
    Trail step = kNone;
    NodeId pouredInto = kNone;
  };
  struct Block {
    Reads reads;
    std::uint32_t size;
    std::uint32_t older;
  };

  Reads add(const Recipe& recipe);

  Solver& solver_;
  std::vector<Recipe> recipes_;
  std::vector<Block> blocks_;
  std::vector<Reads> pending_;
};

}  // namespace dsec
