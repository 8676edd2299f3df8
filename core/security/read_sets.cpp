#include "core/security/read_sets.h"

#include <utility>

namespace dsec {

Reads ReadSets::add(const Recipe& recipe) {
  if (recipes_.empty()) recipes_.reserve(16);
  recipes_.push_back(recipe);
  return static_cast<Reads>(recipes_.size() - 1);
}

Reads ReadSets::unite(Reads left, Reads right) {
  if (left == kNone || left == right) return right;
  return right == kNone ? left : add({.left = left, .right = right});
}

Reads ReadSets::select(NodeId function, const Transfer& selection) {
  return add({.from = function,
              .selection = selection.kind,
              .inForce = selection.inForce,
              .step = selection.step});
}

Reads ReadSets::after(Reads reads, Trail step) {
  return reads == kNone || step == kNone ? reads : add({.left = reads, .step = step});
}

NodeId ReadSets::nodeOf(Reads reads) {
  if (reads == kNone) return kNone;
  if (recipes_[reads].node != kNone) return recipes_[reads].node;
  const NodeId node = solver_.node();
  const std::size_t below = pending_.size();
  for (pending_.push_back(reads); pending_.size() > below;) {
    solver_.budget().spend();
    Recipe& part = recipes_[pending_.back()];
    pending_.pop_back();
    if (std::exchange(part.pouredInto, node) == node) continue;
    if (part.node != kNone) {
      solver_.connect(part.node, node);
    } else if (part.right != kNone) {
      pending_.insert(pending_.end(), {part.right, part.left});
    } else {
      solver_.connect(part.from != kNone ? part.from : nodeOf(part.left), node,
                      {.kind = part.selection, .inForce = part.inForce, .step = part.step});
    }
  }
  return recipes_[reads].node = node;
}

Guard ReadSets::extend(Guard guard, Reads reads) {
  constexpr std::uint32_t kAdditionsInABlock = 32;
  if (reads == kNone) return guard;
  const Reads recent = unite(reads, guard.recent);
  if (guard.additions < kAdditionsInABlock) return {recent, guard.additions + 1, guard.older};
  Block block{recent, 1, guard.older};
  while (block.older != kNone && blocks_[block.older].size == block.size) {
    const Block older = blocks_[block.older];
    block = {unite(block.reads, older.reads), 2 * block.size, older.older};
  }
  blocks_.push_back(block);
  return {.older = static_cast<std::uint32_t>(blocks_.size() - 1)};
}

void ReadSets::demand(Guard guard, NodeId writes, NodeId to) {
  if (writes == kNone) return;
  solver_.demand(nodeOf(guard.recent), writes, to);
  for (std::uint32_t block = guard.older; block != kNone; block = blocks_[block].older) {
    solver_.demand(nodeOf(blocks_[block].reads), writes, to);
  }
}

}  // namespace dsec
