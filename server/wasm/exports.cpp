// The session's place in a WebAssembly module. There is one thread, and web/engine/worker.ts is its
// loop: it hands over each message, calls `step` while there is work, and sleeps otherwise.

#include <algorithm>
#include <chrono>
#include <deque>
#include <map>
#include <utility>
#include <vector>

#include "host/wasm/imports.h"
#include "server/protocol/disk_environment.h"
#include "server/session/session.h"

#define DSEC_EXPORT(name) __attribute__((used, export_name(#name))) name

/// The `main` of cli/main.cpp, which the build renames.
int commandLineMain(int argc, char** argv);

namespace dsec::server {
namespace {

namespace js = host::js;
using Clock = std::chrono::steady_clock;

class ModuleEnvironment : public DiskEnvironment {
 public:
  void receive(Frame frame) { inbox_.push(decodeMessage(std::move(frame))); }

  /// Work that a process would give to other threads comes last.
  bool step() {
    while (!timers_.empty() && timers_.begin()->first <= Clock::now()) {
      posted_.push_back(std::move(timers_.extract(timers_.begin()).mapped()));
    }
    return runFirst(posted_) || session_.step() || runFirst(offloaded_);
  }

  /// Negative if no timer is set.
  [[nodiscard]] double millisecondsToTimer() const {
    if (timers_.empty()) return -1;
    const std::chrono::duration<double, std::milli> wait = timers_.begin()->first - Clock::now();
    return std::max(wait.count(), 0.0);
  }

  /// Negative until the client has said `exit`.
  [[nodiscard]] int exitStatus() const { return session_.hasExited() ? session_.exitStatus() : -1; }

  void send(Pieces pieces, std::string /*topic*/) override {
    const std::string body = concatenated(pieces);
    js::send(body.data(), body.size());
  }
  void log(std::string_view line) override { js::log(line.data(), line.size()); }
  Executor& executor() override { return executor_; }
  void post(Task task) override { posted_.push_back(std::move(task)); }
  // Only a command asks, and the session is at rest meanwhile. So its progress can go out now.
  bool isOutOfTime() override {
    while (runFirst(posted_)) {
    }
    return js::wasInterrupted();
  }
  void postAfter(std::chrono::milliseconds delay, Task task) override {
    timers_.emplace(Clock::now() + delay, std::move(task));
  }
  void offload(Lane /*lane*/, Task task) override { offloaded_.push_back(std::move(task)); }
  void followProcess(int /*processId*/) override {}
  std::optional<std::string> saveReport(std::string_view name, std::string_view text) override {
    const int size = js::saveReport(name.data(), name.size(), text.data(), text.size());
    if (size < 0) return std::nullopt;
    return js::takeAnswer(size);
  }

 private:
  static bool runFirst(std::deque<Task>& tasks) {
    if (tasks.empty()) return false;
    const Task task = std::move(tasks.front());
    tasks.pop_front();
    task();
    return true;
  }

  Executor executor_;
  std::deque<Task> posted_;
  std::deque<Task> offloaded_;
  std::multimap<Clock::time_point, Task> timers_;
  Inbox inbox_;
  Session session_{*this, inbox_};
};

ModuleEnvironment& environment() {
  static auto* const only = new ModuleEnvironment();
  return *only;
}

}  // namespace

/// JavaScript holds `size` bytes for `takeAnswer`: the words of a command line, each with a NUL.
int DSEC_EXPORT(runCommand)(int size) {
  std::string words = js::takeAnswer(size);
  std::vector<char*> arguments;
  for (std::size_t at = 0; at < words.size(); at = words.find('\0', at) + 1) {
    arguments.push_back(&words[at]);
  }
  const int count = static_cast<int>(arguments.size());
  arguments.push_back(nullptr);
  return commandLineMain(count, arguments.data());
}

/// Likewise, the body of one message. `status` is a `Frame::Status`.
void DSEC_EXPORT(receive)(int status, int size) {
  environment().receive({static_cast<Frame::Status>(status), js::takeAnswer(size)});
}

bool DSEC_EXPORT(step)() { return environment().step(); }
double DSEC_EXPORT(millisecondsToTimer)() { return environment().millisecondsToTimer(); }
int DSEC_EXPORT(exitStatus)() { return environment().exitStatus(); }

}  // namespace dsec::server
