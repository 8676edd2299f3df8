#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "core/security/transfer.h"

namespace dsec {

class Solver;

/// A set of items in the solver. kNone is the empty set, and nothing is ever added to it.
using NodeId = std::uint32_t;

/// The reads that must flow to every write in some code. It grows at each statement, so all but the
/// newest are kept in a few large blocks, each of which is copied only when two merge.
struct Guard {
  Reads recent = kNone;
  std::uint32_t additions = 0;
  std::uint32_t older = kNone;

  [[nodiscard]] bool isEmpty() const { return recent == kNone && older == kNone; }
};

/// What values carry, as sets of Read items, each `at` a part: `(!a, (1, !b))` carries `a` at .0
/// and `b` at .1.1. A read at a part also counts for all that is inside that part.
///
/// Most of these sets are never compared with a write, and most of the rest only as part of a
/// larger one. So a set is a recipe, and becomes a node of the solver when it is needed.
class ReadSets {
 public:
  explicit ReadSets(Solver& solver) : solver_(solver) {}

  // Making sets. One is *flat* if all its reads are its own.
  Reads single(const Item& read, Trail trail = kNone);
  Reads input(Atom::Kind which) { return single({.extent = Extent::Whole, .source = which}); }
  Reads of(NodeId node, bool isFlat = false);
  Reads unite(Reads left, Reads right);
  /// `reads`, as one part of a larger value.
  Reads place(Label label, Reads reads);
  Reads place(PathId path, Reads reads);
  /// The same reads, with one more step in their trails.
  Reads after(Reads reads, Trail step);
  /// The Result or Waits of one call. Say `isFlat` if the result has no parts.
  Reads outputOf(NodeId function, const Transfer& call, bool isFlat);

  // Taking them apart.
  Reads partOf(Reads reads, Label label);
  Reads partOf(Reads reads, PathId path);
  Reads own(Reads reads);
  Reads all(Reads reads);
  /// Less those of its own reads that are known.
  Reads withoutOwn(Reads reads);
  /// Own, All or Whole.
  Reads select(Reads reads, Extent extent);
  /// Of a value whose type is `variable`: what decides its functions, if it turns out to have any.
  Reads codeOf(Reads reads, ShapeId variable);
  /// The flat set `reads`, as part of T.
  Reads delaying(Reads reads, Trail step);
  /// What the source of `item` stands for, where `value` is all of that source.
  Reads meantBy(const Item& item, Reads value);

  // Using them.
  NodeId nodeOf(Reads reads);
  /// Adds `form` to `to` once for each read; see `fill`.
  void fill(Reads reads, NodeId to, const Item& form, Trails trails = {});
  Guard extend(Guard guard, Reads reads);
  template <typename Visit>
  void forEachBlock(Guard guard, Visit visit) const {
    if (guard.recent != kNone) visit(guard.recent);
    for (std::uint32_t block = guard.older; block != kNone; block = blocks_[block].older) {
      visit(blocks_[block].reads);
    }
  }

 private:
  struct Recipe {
    enum class Kind : std::uint8_t {
      Single,   ///< `singles_[detail]`
      Node,     ///< `node`
      Union,    ///< Of `left` and `detail`.
      Place,    ///< `left`, at the label `detail`.
      Part,     ///< Of `left`, at the label `detail`.
      Changed,  ///< `left`, along `transfers_[detail]`.
      Output,   ///< The node `left`, along `transfers_[detail]`.
    };

    Kind kind = Kind::Node;
    bool isFlat = false;
    bool hasNoOwn = false;
    bool knowsOwn = false;
    /// How many sets it unites. Operations on a few are done at once, and need no node.
    std::uint32_t width = 1;
    std::uint32_t left = kNone;
    std::uint32_t detail = kNone;
    NodeId node = kNone;
    NodeId pouredInto = kNone;
    Reads own = kNone;
  };
  struct Single {
    Item read;
    Trail trail;
  };
  struct Block {
    Reads reads;
    std::uint32_t size;
    std::uint32_t older;
  };

  Reads add(const Recipe& recipe);
  Reads change(Reads reads, const Transfer& transfer, bool isFlat);
  Reads knownOutputOf(NodeId function, const Transfer& call, bool isFlat);
  Reads laterOutputOf(NodeId function, const Transfer& call, bool isFlat);
  [[nodiscard]] bool isNarrowUnion(Reads reads) const;
  void pour(const Recipe& recipe, NodeId to);

  Solver& solver_;
  std::vector<Recipe> recipes_;
  std::vector<Single> singles_;
  std::vector<Transfer> transfers_;
  std::vector<Block> blocks_;
  std::vector<Reads> pending_;
  std::vector<Reads> unfilled_;
  bool isFilling_ = false;
  std::unordered_map<std::uint64_t, Reads> parts_;
};

}  // namespace dsec
