#pragma once

#include <deque>
#include <functional>
#include <map>
#include <string_view>

#include "server/features/request.h"
#include "server/project/disk_watch.h"
#include "server/project/publisher.h"
#include "server/protocol/inbox.h"

namespace dsec::server {

inline constexpr const char* kRequestCancelled = "the request was cancelled";
inline constexpr const char* kDocumentChanged = "the document has changed since the request";

/// Runs `work`, and turns whatever it throws into an error reply: one failing request fails alone.
void replyToFailure(Client& client, const Json& id, const std::function<void()>& work);

/// Answers the requests that have a `Handler`. One that needs every file is set aside while the
/// folders are being searched, so that it holds up nothing else.
class Requests {
 public:
  struct Parts {
    Project& project;
    Client& client;
    Environment& environment;
    const Inbox& inbox;
    const Settings& settings;
    Indexer& indexer;
    DiskWatch& disk;
    Publisher& publisher;
  };

  explicit Requests(Parts parts);

  void announce(Json& capabilities) const;
  void answer(Message message);
  /// Answers one request that was set aside; false if none can be yet.
  bool resume();
  /// Refuses those set aside for which `matches` is true.
  void dropIf(const std::function<bool(const Message&)>& matches, ErrorCode code,
              std::string_view reason);

 private:
  void run(const Handler& handler, const Message& message);
  Json compute(const Handler& handler, const Message& message, const StopRequested& stop);
  void catchUp(const Handler& handler, const StopRequested& stop);

  Parts parts_;
  std::vector<Feature> features_;
  std::map<std::string_view, const Handler*> handlers_;
  std::deque<Message> waiting_;
};

}  // namespace dsec::server
