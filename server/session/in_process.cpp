#include "server/session/in_process.h"

#include <algorithm>
#include <deque>
#include <utility>

#include "server/session/session.h"

namespace dsec::server {
namespace {

/// No threads, no clock and no disk: workers take their turn when the session is at rest.
class InProcessEnvironment : public Environment, ide::FolderLister {
 public:
  explicit InProcessEnvironment(FileSystem& files) : files_(files) {}

  void send(Pieces body, std::string /*topic*/) override { output_ += framed(body); }
  void log(std::string_view /*line*/) override {}
  FileSystem& files() override { return files_; }
  Executor& executor() override { return executor_; }
  Stamp stamp(const std::string& /*path*/) override { return {}; }
  std::optional<std::string> readLink(const std::string& /*path*/) override { return std::nullopt; }
  host::SourceFiles findSources(const std::string& /*folder*/,
                                const StopRequested& /*stop*/) override {
    return {};
  }
  void post(Task task) override { tasks_.push_back(std::move(task)); }
  bool isOutOfTime() override {
    constexpr int kMaxPolls = 32;
    return ++polls_ > kMaxPolls;
  }
  ide::FolderLister& folders() override { return *this; }
  void postAfter(std::chrono::milliseconds /*delay*/, Task /*task*/) override {}
  void offload(Lane /*lane*/, Task task) override { post(std::move(task)); }
  void followProcess(int /*processId*/) override {}
  std::optional<std::string> saveReport(std::string_view /*name*/,
                                        std::string_view /*text*/) override {
    return std::nullopt;
  }

  bool runTask() {
    if (tasks_.empty()) return false;
    const Task task = std::move(tasks_.front());
    tasks_.pop_front();
    polls_ = 0;
    task();
    return true;
  }
  std::string takeOutput() { return std::move(output_); }

 private:
  std::vector<Entry> list(const std::string& /*folder*/) override { return {}; }

  FileSystem& files_;
  Executor executor_;
  std::deque<Task> tasks_;
  std::string output_;
  int polls_ = 0;
};

}  // namespace

std::string serveInProcess(std::string_view input, std::size_t chunkSize, FileSystem& files) {
  InProcessEnvironment environment(files);
  Inbox inbox;
  Session session(environment, inbox);
  Framer framer;
  while (!input.empty() && !session.hasExited()) {
    const std::string_view chunk = input.substr(0, std::max<std::size_t>(chunkSize, 1));
    input.remove_prefix(chunk.size());
    for (Frame& frame : framer.feed(chunk)) inbox.push(decodeMessage(std::move(frame)));
    while (session.step() || environment.runTask()) {
    }
  }
  return environment.takeOutput();
}

}  // namespace dsec::server
