#include "core/runtime/roster.h"

#include <utility>

namespace dsec::runtime {

void Roster::start(Thread& thread) {
  if (++started_ > kMaxListedThreads) return;
  thread.listing = static_cast<std::uint32_t>(entries_.size());
  entries_.push_back({thread.name, thread.domain});
}

void Roster::end(const Thread& thread, ThreadStatus status, std::uint32_t reason) {
  const Entry entry{thread.name, thread.domain, status, reason};
  if (thread.listing != kNone) {
    entries_[thread.listing] = entry;
  } else if (status != ThreadStatus::Finished && entries_.size() < 2 * kMaxListedThreads) {
    entries_.push_back(entry);
  }
}

void Roster::report(const Naming& naming, RunResult& result) const {
  result.threads.reserve(entries_.size());
  for (const Entry& entry : entries_) {
    ThreadResult thread{naming.thread(entry.name), naming.domain(entry.domain), entry.status};
    (entry.status == ThreadStatus::Blocked ? thread.refusal : thread.wait) = entry.reason;
    result.threads.push_back(std::move(thread));
  }
  result.unlistedThreads = started_ - entries_.size();
}

}  // namespace dsec::runtime
