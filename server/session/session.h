#pragma once

// One conversation with an editor.
//
// Threads. The workspace is incremental and for one thread, so all of a session runs on one: there
// are no locks around the analysis and no copies of it. Whoever drives the session calls `step`,
// which does the most urgent small thing:
//
//   1. the diagnostics of an edited document, unless a newer edit is waiting;
//   2. the next message;
//   3. diagnostics of other files, the open ones first;
//   4. adopting a file that the indexer has parsed;
//   5. a request that waited for the indexer, or that gave way to an edit;
//   6. comparing one known file with the disk.
//
// Another thread fills the inbox. Checking polls that between declarations and gives way to what is
// more urgent, losing nothing; so a burst of edits is checked once, and needs no timer. Work with
// no useful bound (searching folders, running, verifying) goes to workers, which share nothing with
// the workspace and post their results back.

#include <cstdint>
#include <optional>

#include "server/features/commands.h"
#include "server/session/requests.h"

namespace dsec::server {

class Session {
 public:
  Session(Environment& environment, Inbox& inbox);

  /// False if there was nothing to do. Never throws.
  bool step();
  /// Set once the client has said `exit`.
  [[nodiscard]] bool hasExited() const { return exited_; }
  /// 0 only after `shutdown`, as the protocol demands.
  [[nodiscard]] int exitStatus() const { return phase_ == Phase::ShutDown ? 0 : 1; }

 private:
  enum class Phase : std::uint8_t { Uninitialised, Initialised, Serving, ShutDown };

  bool work();
  void handle(Message message);
  void handleRequest(Message message);
  void handleNotification(const Message& message);

  // lifecycle.cpp
  Json initialize(const Json& params);
  void beginServing();
  void shutDown();
  void changeConfiguration(const Json& params);
  void fetchConfiguration();
  void applySettings(const Json& section);
  void changeFolders(const Json& params);
  void cancelRequest(const Json& params);
  void cancelProgress(const Json& params);

  // synchronisation.cpp
  void openDocument(const Json& params);
  void changeDocument(const Json& params);
  void applyChange(Document& document, std::int32_t oldVersion, const Json& change);
  void closeDocument(const Json& params);
  void saveDocument(const Json& params);
  void changeFiles(const Json& params);
  void dropRequestsAbout(const std::string& uri);

  Environment& environment_;
  Inbox& inbox_;
  Client client_;
  Project project_;
  Publisher publisher_;
  Indexer indexer_;
  DiskWatch disk_;
  Commands commands_;
  Settings initialSettings_;
  Settings settings_;
  std::uint64_t settingsPushes_ = 0;  ///< An answer to an earlier fetch must not undo one.
  Requests requests_;
  std::vector<std::string> initialFolders_;
  Phase phase_ = Phase::Uninitialised;
  bool exited_ = false;
};

}  // namespace dsec::server
