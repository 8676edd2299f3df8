#include "core/verify/search/observer.h"

#include <algorithm>
#include <iterator>
#include <set>

namespace dsec::verify {
namespace {

constexpr std::size_t kMaxObservers = 4096;

/// The policy up to which two states are equal before a step. This is all that sets the two
/// bisimulations apart.
PolicyId premiseOf(const Machine& machine, Property property, const Redex& step) {
  return property == Property::NonDisclosure ? step.inForce
                                             : machine.program.domains[step.domain].allows;
}

LevelId commonReaders(Lattice& lattice, LevelId left, LevelId right) {
  if (left == kPublic) return right;
  if (right == kPublic) return left;
  const auto first = lattice.membersOf(left);
  const auto second = lattice.membersOf(right);
  std::vector<PrincipalId> both;
  std::set_intersection(first.begin(), first.end(), second.begin(), second.end(),
                        std::back_inserter(both));
  return lattice.level(std::move(both));
}

void sortBySight(const Lattice& lattice, std::vector<LevelId>& levels) {
  const auto key = [&](LevelId level) {
    return std::tuple(level != kPublic, -std::ssize(lattice.membersOf(level)),
                      lattice.levelFingerprint(level));
  };
  std::sort(levels.begin(), levels.end(),
            [&](LevelId left, LevelId right) { return key(left) < key(right); });
}

}  // namespace

Observer::Observer(Machine& semantics, Contents& choices, const ThreadGraph& states,
                   Property property, LevelId level)
    : machine(semantics), contents(choices), graph(states), property_(property), level_(level) {
  std::vector<NodeId> changing;
  for (NodeId id = 0; id < graph.nodes().size(); ++id) {
    const ThreadGraph::Node& node = graph.nodes()[id];
    if (!node.explored || changeBy(*node.redex)) changing.push_back(id);
  }
  distanceToChange_ = graph.distancesTo(std::move(changing));
}

bool Observer::mayLearn(const Redex& step, LevelId level) const {
  return sees(machine.lattice().readers(premiseOf(machine, property_, step), level));
}

std::optional<Change> Observer::changeBy(const Redex& step) const {
  if (step.act < Act::Write || !sees(step.level)) return std::nullopt;
  if (step.act == Act::Spawn) {
    return Change{step.act, kNone, kNone, step.level, machine.program.code[step.code].target};
  }
  if (step.act == Act::Write && !contents.canVary(step.cell)) return std::nullopt;
  return Change{step.act, machine.erase(step.cell), machine.erase(step.value), step.level};
}

bool Observer::ignores(Term thread) const {
  if (thread == Terms::kDone) return true;
  const NodeId node = graph.find(thread);
  return node != kNone && distanceToChange_[node] == kNone;
}

// All that matters about a level is which of the reader sets below contain it, so their
// intersections stand for every level there is. `public` stands for undeclared principals too.
ObserverLevels observerLevels(Machine& machine, const ThreadGraph& graph, Property property,
                              const std::vector<LevelId>& positions) {
  Lattice& lattice = machine.lattice();
  std::set<LevelId> readerSets;
  std::set<PolicyId> premises = {kNoPolicy};
  for (const ThreadGraph::Node& node : graph.nodes()) {
    if (!node.redex->canStep()) continue;
    const PolicyId premise = premiseOf(machine, property, *node.redex);
    premises.insert(premise);
    readerSets.insert(node.redex->act == Act::Read ? lattice.readers(premise, node.redex->level)
                                                   : node.redex->level);
  }
  for (const LevelId position : std::set(positions.begin(), positions.end())) {
    for (const PolicyId premise : premises) readerSets.insert(lattice.readers(premise, position));
  }

  std::vector<LevelId> generators(readerSets.begin(), readerSets.end());
  sortBySight(lattice, generators);
  ObserverLevels found{{kPublic}};
  std::set<LevelId> known = {kPublic};
  LevelId seesAll = kPublic;
  for (const LevelId readers : generators) seesAll = commonReaders(lattice, seesAll, readers);
  for (std::size_t index = 0; index < found.levels.size() && found.complete; ++index) {
    for (const LevelId readers : generators) {
      const LevelId level = commonReaders(lattice, found.levels[index], readers);
      if (known.insert(level).second) found.levels.push_back(level);
    }
    found.complete = found.levels.size() <= kMaxObservers;
  }
  std::erase(found.levels, seesAll);
  sortBySight(lattice, found.levels);
  return found;
}

}  // namespace dsec::verify
