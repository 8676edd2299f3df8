#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "server/project/diagnostic_writer.h"
#include "server/project/project.h"
#include "server/protocol/client.h"

namespace dsec::server {

/// Keeps the client's diagnostics equal to the project's. It queues files and not versions, so what
/// a newer edit has overtaken is never computed.
class Publisher {
 public:
  Publisher(Project& project, Client& client, Environment& environment)
      : project_(project), client_(client), environment_(environment) {}

  /// The document's next diagnostics go first, and go even if they are the same as the last.
  void noteEdit(FileId file) { edited_.insert(file); }
  /// Takes back at once what was said of the buffer.
  void noteClose(FileId file);
  /// As `Project::reopen`. The new file's diagnostics replace those of the old.
  void reopen(Document& document);
  /// The buffer that importers saw at this path has gone. If there is another, they now see that.
  void promoteBufferAt(const std::string& path);
  /// Whether `dsec/status` tells the client of each open document's rules.
  void setSendingStatus(bool sending) { sendsStatus_ = sending; }

  // Each does one file, unless stopped, and returns false if there was none to do.
  bool publishEdited(const StopRequested& stop);
  bool publishAffected(const StopRequested& stop);

 private:
  struct Published {
    std::string uri;
    std::string diagnostics;  ///< Serialised; never an empty list.
  };

  void forget(FileId file);
  void collectStale();
  void publish(FileId file, const StopRequested& stop);
  /// Serialised. Nothing if stopped.
  std::optional<std::string> diagnose(FileId file, const StopRequested& stop);
  [[nodiscard]] std::string notChecked(FileId file, DiagnosticCode code, std::string_view reason,
                                       std::string help) const;
  void sendStatusIfNew(const Document& document);
  void sendIfNew(FileId file, std::string diagnostics, bool always);
  void askForRefresh();

  Project& project_;
  Client& client_;
  Environment& environment_;
  std::set<FileId> edited_;
  std::set<FileId> staleOpen_;
  std::set<FileId> staleClosed_;
  std::map<FileId, Published> published_;
  std::map<FileId, DiagnosticWriter> writers_;      ///< Of open documents.
  std::map<FileId, RuleChoices::Choice> statuses_;  ///< The last that was sent.
  std::uint64_t refreshedRevision_ = 0;
  bool sendsStatus_ = false;
};

}  // namespace dsec::server
