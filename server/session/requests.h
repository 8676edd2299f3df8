#pragma once

#include <cstdint>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <string_view>

#include "server/features/request.h"
#include "server/project/disk_watch.h"
#include "server/project/publisher.h"
#include "server/protocol/inbox.h"
#include "server/session/earlier_version.h"

namespace dsec::server {

inline constexpr const char* kRequestCancelled = "the request was cancelled";
inline constexpr const char* kDocumentChanged = "the document has changed since the request";

/// Runs `work`, and turns whatever it throws into an error reply: one failing request fails alone.
void replyToFailure(Client& client, const Json& id, const std::function<void()>& work);

/// Answers the requests that have a `Handler`. A request is set aside while it waits for a search
/// of the folders, and when it would keep an edit waiting. If its document has changed by the time
/// it is taken up again, it is answered for the text that it was asked about.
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
  /// Takes up one request that was set aside; false if none can be yet.
  bool resume();
  /// Answers all that need no search, whatever else waits.
  void finishReady();
  /// Whether some request that is set aside needs to hear of changes to this document.
  [[nodiscard]] bool isWaitingOn(const Document& document) const;
  /// These lines of the document are about to change.
  void noteChange(const Document& document, std::int32_t version, const Excerpt& lines);
  /// Refuses those set aside for which `matches` is true.
  void dropIf(const std::function<bool(const Message&)>& matches, ErrorCode code,
              std::string_view reason);

 private:
  struct Waiting {
    Message message;
    const Handler& handler;
    EarlierVersion asked;
    std::shared_ptr<Errand> errand;

    [[nodiscard]] bool awaitsWorker() const { return errand && !errand->result.has_value(); }
  };
  /// Whether work on a request is to stop, and be done again later.
  using GivesWay = std::function<bool()>;

  [[nodiscard]] bool isReady(const Waiting& request) const;
  [[nodiscard]] Document* documentOf(const Waiting& request) const;
  [[nodiscard]] GivesWay whenToGiveWay(const Waiting& request) const;
  void lookAtDisk(const Handler& handler);
  void setAside(Waiting request);
  /// False if it gave way, or awaits a worker. Otherwise the client has its reply.
  bool attempt(Waiting& request, const GivesWay& givesWay);
  Json compute(Waiting& request, const StopRequested& stop);
  void updateAllFiles(const Handler& handler, const StopRequested& stop);

  Parts parts_;
  std::vector<Feature> features_;
  std::map<std::string_view, const Handler*> handlers_;
  std::list<Waiting> waiting_;
};

}  // namespace dsec::server
