#include "core/verify/search/observer.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <map>
#include <set>

namespace dsec::verify {
namespace {

constexpr std::size_t kMaxObservers = 4096;

/// The policy up to which two states are equal before a step. This is all that sets the two
/// bisimulations apart.
PolicyId premiseOf(Model& model, Property property, const Transition& step) {
  if (property == Property::NonDisclosure) return step.inForce;
  return model.allows[model.stepper.nextAction(step.thread).domain];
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

bool Observer::mayLearn(const Transition& step, LevelId level) const {
  return sees(model.lattice().readers(premiseOf(model, property_, step), level));
}

bool Observer::isVisibleWrite(const Access& access) const {
  return access.act == Act::Write && sees(model.levelOf(access.cell)) &&
         explorer.contents.canVary(access.cell);
}

// Erased, or kNone if nothing says.
Term Observer::contentBefore(const Transition& step, const Store& store, Term name) const {
  for (const Access& access : step.accesses) {
    if (access.act == Act::Read && model.erase(access.cell) == name) {
      return model.erase(access.value);
    }
  }
  const Content* content = contentOf(store, name);
  return content == nullptr ? kNone : model.erase(content->value);
}

std::vector<Change> Observer::changesBy(const Transition& step, const Store& store) const {
  std::vector<Change> changes;
  for (const Access& access : step.accesses) {
    const LevelId level = model.levelOf(access.cell);
    if (access.act == Act::Create ? !sees(level) : !isVisibleWrite(access)) continue;
    const Change change{access.act, model.erase(access.cell), model.erase(access.value), level};
    if (contentBefore(step, store, change.cell) != change.value) changes.push_back(change);
  }
  std::sort(changes.begin(), changes.end());
  if (!step.accesses.empty()) return changes;
  const Action& action = model.stepper.nextAction(step.thread);
  if (action.act == Act::Spawn && sees(action.level)) {
    changes.push_back({Act::Spawn, kNone, kNone, action.level, model.code[action.node].target});
  }
  return changes;
}

std::vector<Term> Observer::overwrittenBy(const Transition& step, const Store& store) const {
  std::vector<Term> cells;
  for (const Access& access : step.accesses) {
    if (isVisibleWrite(access) && contentBefore(step, store, model.erase(access.cell)) == kNone) {
      cells.push_back(access.cell);
    }
  }
  return cells;
}

Store Observer::sharedReadsOf(const Transition& step) const {
  Store store;
  for (const Access& access : step.accesses) {
    if (access.act == Act::Read && mayLearn(step, model.levelOf(access.cell))) {
      store.push_back({model.erase(access.cell), access.cell, access.value});
    }
  }
  return store;
}

bool Observer::releasesInAtomic(const Transition& step) const {
  if (model.stepper.nextAction(step.thread).act != Act::Atomic) return false;
  return std::any_of(step.accesses.begin(), step.accesses.end(), [&](const Access& access) {
    const LevelId level = model.levelOf(access.cell);
    return (step.readsOwnWrite || access.act == Act::Read) && !sees(level) && mayLearn(step, level);
  });
}

bool Observer::releaseDiffers(const Transition& attack, const Transition& answer) const {
  if (!attack.readsOwnWrite && !answer.readsOwnWrite) return false;
  if (model.stepper.nextAction(attack.thread).node !=
      model.stepper.nextAction(answer.thread).node) {
    return false;
  }
  struct Reads {
    std::array<std::vector<Term>, 2> values;
    bool followsWrite = false;
  };
  std::map<std::pair<ir::NodeId, Term>, Reads> released;
  for (std::size_t side = 0; side < 2; ++side) {
    std::set<Term> written;
    for (const Action& action : model.stepper.traceOf(side == 0 ? attack : answer).own) {
      if (action.closesAtomic()) break;
      if (action.stores()) written.insert(model.erase(action.cell));
      if (action.act != Act::Read || sees(action.level) || !mayLearn(attack, action.level))
        continue;
      Reads& reads = released[{action.node, model.erase(action.cell)}];
      reads.values[side].push_back(model.erase(action.value));
      reads.followsWrite |= written.contains(model.erase(action.cell));
    }
  }
  return std::any_of(released.begin(), released.end(), [](const auto& entry) {
    const auto& [values, followsWrite] = entry.second;
    return followsWrite && !values[0].empty() && !values[1].empty() && values[0] != values[1];
  });
}

// All that matters about a level is which of the reader sets below contain it, so their
// intersections stand for every level there is. `public` stands for undeclared principals too.
ObserverLevels observerLevels(Model& model, const ThreadGraph& graph, Property property,
                              const std::vector<LevelId>& positions) {
  Lattice& lattice = model.lattice();
  std::set<LevelId> readerSets;
  std::set<LevelId> secrets(positions.begin(), positions.end());
  std::set<PolicyId> premises = {kNoPolicy};
  for (const ThreadGraph::Edge& edge : graph.edges()) {
    const PolicyId premise = premiseOf(model, property, *edge.step);
    premises.insert(premise);
    if (edge.step->accesses.empty()) {
      readerSets.insert(model.stepper.nextAction(edge.step->thread).level);
    }
    for (const Access& access : edge.step->accesses) {
      const LevelId level = model.levelOf(access.cell);
      if (access.act == Act::Read) secrets.insert(lattice.readers(premise, level));
      if (access.act != Act::Read) readerSets.insert(level);
      if (access.act == Act::Read || edge.step->readsOwnWrite) {
        readerSets.insert(lattice.readers(premise, level));
      }
    }
  }
  for (const LevelId position : std::set(positions.begin(), positions.end())) {
    for (const PolicyId premise : premises) readerSets.insert(lattice.readers(premise, position));
  }

  std::vector<LevelId> generators(readerSets.begin(), readerSets.end());
  sortBySight(lattice, generators);
  ObserverLevels found;
  std::set<LevelId> known;
  // From one who knows every secret nothing is hidden, nor from anyone who sees more.
  const auto consider = [&](LevelId level) {
    const auto isHidden = [&](LevelId secret) { return !lattice.flowsTo(secret, level); };
    if (known.insert(level).second && std::any_of(secrets.begin(), secrets.end(), isHidden)) {
      found.levels.push_back(level);
    }
  };
  consider(kPublic);
  for (std::size_t index = 0; index < found.levels.size() && found.complete; ++index) {
    for (const LevelId readers : generators) {
      consider(commonReaders(lattice, found.levels[index], readers));
    }
    found.complete = found.levels.size() <= kMaxObservers;
  }
  sortBySight(lattice, found.levels);
  return found;
}

}  // namespace dsec::verify
