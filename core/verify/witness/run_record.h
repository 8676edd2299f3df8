#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "core/verify/semantics/model.h"
#include "core/verify/verify.h"

namespace dsec::verify {

/// Something that happens in a run, before it is put into words.
struct Event {
  /// Finished for a thread that has ended. A Read that is yet to come has no value.
  Action action;
  std::string thread;
  std::uint32_t round = 0;
  WitnessStep::Mark mark = WitnessStep::Mark::None;
};

/// Thrown where a replay departs from what the search claimed.
struct NotAWitness : std::exception {};

inline void require(bool holds) {
  if (!holds) throw NotAWitness();
}

/// A step as it was taken again.
struct Taken {
  std::string thread;
  std::size_t firstEvent = 0;
  std::vector<Action> actions;  ///< Its one action, or all those of an `atomic`.
  PolicyId inForce = kNoPolicy;
  bool isEndless = false;
};

/// The threads of one run, by name, and what they have done.
class RunRecord {
 public:
  struct Thread {
    Term state;
    std::string name;
  };

  explicit RunRecord(Model& model) : model_(model) {}

  void start(const DeclaredThread& thread, DomainId domain, bool isTold);

  Thread* named(const std::string& name);

  /// If several threads are in this state, the one named `preferred`.
  Thread& inState(Term state, const std::string& preferred);

  Taken take(Thread& thread, const Transition& step, std::uint32_t round);

  static Taken outline(const Trace& trace);

  std::deque<Thread> threads;
  std::vector<Event> events;

 private:
  Thread* find(const std::function<bool(const Thread&)>& isWanted);

  void record(const std::vector<Action>& actions, const std::string& thread, std::uint32_t round);

  Model& model_;
  std::map<std::string, int> spawned_;
};

}  // namespace dsec::verify
