#pragma once

#include <algorithm>
#include <any>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "server/project/indexer.h"
#include "server/project/project.h"
#include "server/project/settings.h"
#include "server/project/translator.h"
#include "server/protocol/client.h"

namespace dsec::server {

/// What a handler has left to a worker. Its answer is then ignored, and it is called again once
/// there is a `result`. The errand is destroyed with its request, which tells the worker to stop.
struct Errand {
  std::any result;
};

/// All that a handler has to work with. Reading a parameter that is absent or of the wrong type
/// throws, and the client is told so.
struct Request {
  const Json& params;
  Project& project;
  Workspace& workspace;
  Client& client;
  const Capabilities& can;
  const Settings& settings;
  Environment& environment;
  const Indexer& indexer;
  std::shared_ptr<Errand>& errand;  ///< Null until the handler sets it.
  Translator translator;
  /// Once this has returned true the answer is thrown away, so it may be incomplete.
  StopRequested stop;
  FileId file = kNone;  ///< The one that the request is about, if any.
  /// The document has been edited since the request, and has its earlier text for the moment.
  bool isOvertaken = false;

  Position position() { return translator.readPosition(file, params.at("position")); }
  Range range() { return translator.readRange(file, params.at("range")); }
  Json json(Range range) { return translator.range(file, range); }
  /// Whether a place in `other` belongs in the answer. One in a diff view would stand twice.
  [[nodiscard]] bool reaches(FileId other) const {
    return other == file || !project.isVersionView(other);
  }

  /// Like `arrayOf`, for a whole result that grows with the file: it holds one item at a time as a
  /// tree, and gives way to a newer edit.
  template <typename Items, typename Convert>
  Json longList(const Items& items, Convert convert) {
    std::string list = "[";
    for (const auto& item : items) {
      if (stop()) return nullptr;
      if (list.size() > 1) list += ',';
      list += serialise(convert(item));
    }
    return verbatim(list += ']');
  }
};

struct Handler {
  /// What is made ready before the handler runs.
  enum class Needs : std::uint8_t {
    Nothing,
    Text,     ///< `Request::file`, parsed.
    Checked,  ///< `Request::file`, up to date.
    Index,    ///< Every known file of the workspace folders, up to date.
    Disk,     ///< The same, after the folders are searched and each file compared with the disk.
  };

  std::string_view method;
  Json (*answer)(Request&) = nullptr;
  Needs needs = Needs::Checked;

  [[nodiscard]] bool needsAllFiles() const { return needs == Needs::Index || needs == Needs::Disk; }
};

/// A family of handlers, with what the server announces of them.
struct Feature {
  std::span<const Handler> handlers;
  void (*announce)(const Capabilities& can, Json& capabilities) = nullptr;
};

Feature navigationFeature();
Feature symbolsFeature();
Feature typingFeature();
Feature editingFeature();
Feature codeActionsFeature();
Feature annotationsFeature();
Feature securityFeature();

/// The `wanted` kind of symbol or completion if the client knows it, and else the `fallback`.
/// A client that lists no kinds knows those of the protocol's first version.
inline int knownKind(const std::vector<int>& known, int wanted, int fallback) {
  constexpr int kLastOriginalKind = 18;
  const bool isKnown =
      wanted <= kLastOriginalKind || std::find(known.begin(), known.end(), wanted) != known.end();
  return isKnown ? wanted : fallback;
}

}  // namespace dsec::server
