#pragma once

#include <atomic>
#include <list>
#include <memory>
#include <string_view>

#include "server/project/project.h"
#include "server/protocol/inbox.h"
#include "server/protocol/progress.h"

namespace dsec::server {

inline constexpr std::string_view kRunCommand = "dsec.run";
inline constexpr std::string_view kVerifyCommand = "dsec.verify";
inline constexpr std::string_view kShowLeakCommand = "dsec.showLeak";
/// Carries a quick fix for a client that takes only commands as code actions.
inline constexpr std::string_view kApplyEditCommand = "dsec.applyEdit";

/// `workspace/executeCommand`. Running and verifying happen on a worker, over a snapshot of the
/// program, so the reply comes later.
class Commands {
 public:
  Commands(Project& project, Client& client, Environment& environment, const Inbox& inbox)
      : project_(project), client_(client), environment_(environment), inbox_(inbox) {}

  static void announce(const Capabilities& can, Json& capabilities);
  /// The second argument of `dsec.applyEdit`, which names the text that the edit was made for.
  static Json textOfEdit(const Project& project, FileId file);
  /// Whether results are also shown to the user, for a client that would not do so itself.
  void setShowingResults(bool showing) { showingResults_ = showing; }

  /// Replies sooner or later, unless it throws.
  void execute(const Json& id, const Json& params);
  void cancelRequest(const Json& id);
  /// The command ends early, and its result says how far it got.
  void cancelProgress(const Json& token);
  void cancelAll();

 private:
  struct Running {
    Json id;
    std::string command;
    std::shared_ptr<Progress> progress;
    bool answered = false;
  };
  using Entry = std::list<Running>::iterator;

  void applyEdit(const Json& arguments);
  void start(const Json& id, const std::string& command, const Json& params);
  void answerCancelled(Running& running);
  void finish(Entry entry, const Json& result, const std::string& failure);
  void show(const std::string& command, const std::string& text);

  Project& project_;
  Client& client_;
  Environment& environment_;
  const Inbox& inbox_;
  bool showingResults_ = true;
  std::list<Running> running_;
};

}  // namespace dsec::server
