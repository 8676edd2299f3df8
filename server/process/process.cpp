// The session's place in a process: one thread reads messages into the inbox, one runs the Asio
// loop on which the session lives, one writes from the outbox, one is the watchdog, and two pools
// hold the workers.
// Reading and writing block, because asynchronous I/O would leave the editor's descriptors
// non-blocking. server/session/session.h says what the loop does first.

#include "server/process/process.h"

#include <fmt/format.h>
#include <poll.h>

#include <asio/executor_work_guard.hpp>
#include <asio/io_context.hpp>
#include <asio/post.hpp>
#include <asio/steady_timer.hpp>
#include <atomic>
#include <csignal>

#include "core/text/printable.h"
#include "host/native/platform.h"
#include "host/native/thread.h"
#include "host/thread_executor.h"
#include "server/process/outbox.h"
#include "server/process/report_folder.h"
#include "server/process/watchdog.h"
#include "server/protocol/disk_environment.h"
#include "server/session/session.h"

namespace dsec::server {
namespace {

using std::chrono::milliseconds;

void detachWithSmallStack(Environment::Task task) {
  host::Thread(host::Thread::Stack::Small, std::move(task)).detach();
}

/// Threads that take tasks in turn, yield to the loop, and last as long as the process.
class Workers {
 public:
  explicit Workers(int count) : count_(count) {}

  void run(Environment::Task task) {
    // Started on demand: each thread reserves a large stack.
    for (; started_ < count_; ++started_) {
      host::Thread(host::Thread::Stack::Large, [this] {
        host::lowerThreadPriority();
        const auto keepRunning = asio::make_work_guard(tasks_);
        tasks_.run();
      }).detach();
    }
    asio::post(tasks_, std::move(task));
  }

 private:
  asio::io_context tasks_;
  int count_;
  int started_ = 0;
};

class Process : public DiskEnvironment {
 public:
  explicit Process(const ProcessOptions& options)
      : options_(options), outbox_(options.connection.output), session_(*this, inbox_) {
    host::widenPipe(options.connection.output);
    if (options.clientProcessId != 0) watchdog_.follow(options.clientProcessId);
  }

  [[noreturn]] void run() {
    detachWithSmallStack([this] { readMessages(); });
    detachWithSmallStack([this] {
      outbox_.writeForever([this] { wake(); });
      end("the client no longer takes messages");
    });
    detachWithSmallStack([this] { end(watchdog_.wait()); });
    const auto keepRunning = asio::make_work_guard(loop_);
    try {
      loop_.run();
    } catch (const std::exception& error) {
      end(error.what());
    }
    end("the loop has stopped");
  }

  void send(Pieces body, std::string topic) override {
    outbox_.send(framed(body), std::move(topic));
  }

  void log(std::string_view line) override {
    if (options_.log == nullptr) return;
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start_;
    std::fputs(fmt::format("{:9.3f} {}\n", time.count(), printable(line)).c_str(), options_.log);
    std::fflush(options_.log);
  }

  Executor& executor() override { return executor_; }
  bool isOutOfTime() override { return false; }
  void followProcess(int processId) override { watchdog_.follow(processId); }
  std::optional<std::string> saveReport(std::string_view name, std::string_view text) override {
    return reports_.save(name, text);
  }

  void post(Task task) override {
    asio::post(loop_, [this, task = std::move(task)] {
      task();
      wake();
    });
  }

  void postAfter(milliseconds delay, Task task) override {
    const auto timer = std::make_shared<asio::steady_timer>(loop_, delay);
    timer->async_wait([this, timer, task = std::move(task)](const asio::error_code&) {
      task();
      wake();
    });
  }

  void offload(Lane lane, Task task) override {
    (lane == Lane::Indexing ? indexers_ : commandRunners_).run(std::move(task));
  }

 private:
  void readMessages() {
    const int input = options_.connection.input;
    std::vector<char> buffer(std::size_t{64} << 10U);
    Framer framer;
    for (;;) {
      const ssize_t count = read(input, buffer.data(), buffer.size());
      if (count < 0 && (errno == EINTR || (errno == EAGAIN && isReadyFor(input, POLLIN, -1)))) {
        continue;
      }
      if (count <= 0) break;
      for (Frame& frame : framer.feed({buffer.data(), static_cast<std::size_t>(count)})) {
        inbox_.waitForRoom();
        inbox_.push(decodeMessage(std::move(frame)));
        wake();
      }
    }
    inputEnded_ = true;
    wake();
  }

  void wake() {
    if (!awake_.exchange(true)) asio::post(loop_, [this] { step(); });
  }

  // One step at a time, so that timers and the workers' results get their turn.
  void step() {
    awake_ = false;
    if (outbox_.isFull()) return;
    const bool inputIsDrained = inputEnded_ && !inbox_.hasMessage();
    const bool worked = session_.step();
    exitStatus_ = session_.exitStatus();
    watchdog_.noteProgress();
    if (session_.hasExited()) end("the client said exit");
    if (inputIsDrained) end("the input has ended");
    if (worked) wake();
  }

  [[noreturn]] void end(std::string_view reason) {
    log(fmt::format("ending: {}", reason));
    reports_.remove();
    outbox_.flush(/*patience=*/milliseconds(1000));
    _exit(exitStatus_);
  }

  ProcessOptions options_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  host::ThreadExecutor executor_;
  ReportFolder reports_;
  asio::io_context loop_;
  Workers indexers_{1};
  Workers commandRunners_{2};
  Inbox inbox_;
  Outbox outbox_;
  Watchdog watchdog_{options_.connection.input};
  Session session_;
  std::atomic<int> exitStatus_ = 1;
  std::atomic<bool> awake_ = false;
  std::atomic<bool> inputEnded_ = false;
};

}  // namespace

void serveAndExit(const ProcessOptions& options) {
  std::signal(SIGPIPE, SIG_IGN);
  Process(options).run();
}

}  // namespace dsec::server
