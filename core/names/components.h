#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/text/span.h"

namespace dsec {

/// Tarjan's strongly connected components, without recursion, since chains have no limit.
class ComponentFinder {
 public:
  /// Calls `found(span of vertices)` for each component that `root` reaches and that no earlier
  /// call has found, dependencies first. `successors(vertex, list)` appends to the list.
  template <typename Successors, typename Found>
  void search(std::uint32_t root, Successors successors, Found found) {
    if (numberOf(root) != kUnseen) return;
    enter(root, successors);
    while (!path_.empty()) {
      Visit& visit = path_.back();
      if (visit.nextEdge < edges_.size()) {
        const std::uint32_t next = edges_[visit.nextEdge++];
        if (numberOf(next) == kUnseen) {
          enter(next, successors);
        } else {
          visit.lowest = std::min(visit.lowest, numberOf(next));
        }
        continue;
      }
      const Visit done = visit;
      path_.pop_back();
      edges_.resize(done.firstEdge);
      if (done.lowest < numberOf(done.vertex)) {
        path_.back().lowest = std::min(path_.back().lowest, done.lowest);
        continue;
      }
      const std::span<const std::uint32_t> members = std::span(open_).subspan(done.lowest - 1);
      for (const std::uint32_t member : members) numberOf(member) = kNone;
      found(members);
      open_.resize(done.lowest - 1);
    }
  }

 private:
  static constexpr std::uint32_t kUnseen = 0;

  struct Visit {
    std::uint32_t vertex;
    std::uint32_t lowest;
    std::size_t firstEdge;
    std::size_t nextEdge;
  };

  /// One more than its place in `open_`; kNone once its component is found.
  std::uint32_t& numberOf(std::uint32_t vertex) {
    if (vertex >= numbers_.size()) numbers_.resize(vertex + 1, kUnseen);
    return numbers_[vertex];
  }

  template <typename Successors>
  void enter(std::uint32_t vertex, Successors& successors) {
    open_.push_back(vertex);
    numberOf(vertex) = static_cast<std::uint32_t>(open_.size());
    path_.push_back({vertex, numberOf(vertex), edges_.size(), edges_.size()});
    successors(vertex, edges_);
  }

  std::vector<std::uint32_t> numbers_;
  std::vector<std::uint32_t> open_;
  std::vector<std::uint32_t> edges_;
  std::vector<Visit> path_;
};

}  // namespace dsec
