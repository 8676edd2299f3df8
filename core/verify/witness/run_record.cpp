#include "core/verify/witness/run_record.h"

#include <algorithm>

namespace dsec::verify {

void RunRecord::start(const DeclaredThread& thread, DomainId domain, bool isTold) {
  std::vector<Action> actions;
  threads.push_back({model_.stepper.start(thread, domain, &actions), thread.name});
  if (isTold) record(actions, thread.name, 0);
}

RunRecord::Thread* RunRecord::named(const std::string& name) {
  return find([&](const Thread& thread) { return thread.name == name; });
}

RunRecord::Thread& RunRecord::inState(Term state, const std::string& preferred) {
  Thread* thread = named(preferred);
  if (thread == nullptr || thread->state != state) {
    thread = find([&](const Thread& each) { return each.state == state; });
  }
  require(thread != nullptr);
  return *thread;
}

Taken RunRecord::take(Thread& thread, const Transition& step, std::uint32_t round) {
  require(step.needs == Need::Nothing && !step.isAbandoned);
  const Trace trace = model_.stepper.traceOf(step);
  Taken taken = outline(trace);
  taken.thread = thread.name;
  taken.firstEvent = events.size();
  record(trace.own, thread.name, round);
  thread.state = step.next;
  if (taken.actions[0].act == Act::Spawn) {
    const std::string family = thread.name.substr(0, thread.name.find('#'));
    threads.push_back({step.child, family + "#" + std::to_string(++spawned_[family])});
    record(trace.child, threads.back().name, round);
  }
  return taken;
}

Taken RunRecord::outline(const Trace& trace) {
  require(!trace.own.empty());
  const auto isEnd = [](const Action& action) { return action.closesAtomic(); };
  const auto end = std::find_if(trace.own.begin(), trace.own.end(), isEnd);
  if (end == trace.own.end()) return {.actions = {trace.own[0]}, .inForce = trace.own[0].inForce};
  return {.actions = {trace.own.begin(), end},
          .inForce = end->inForce,
          .isEndless = end->act == Act::Diverge};
}

RunRecord::Thread* RunRecord::find(const std::function<bool(const Thread&)>& isWanted) {
  const auto found = std::find_if(threads.begin(), threads.end(), isWanted);
  return found == threads.end() ? nullptr : &*found;
}

void RunRecord::record(const std::vector<Action>& actions, const std::string& thread,
                       std::uint32_t round) {
  for (const Action& action : actions) events.push_back({action, thread, round});
}

}  // namespace dsec::verify
