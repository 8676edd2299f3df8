#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "server/project/project.h"
#include "server/project/settings.h"
#include "server/project/translator.h"
#include "server/protocol/client.h"

namespace dsec::server {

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
  Translator translator;
  /// Once this has returned true the answer is thrown away, so it may be incomplete.
  StopRequested stop;
  FileId file = kNone;  ///< The one that the request is about, if any.

  Position position() { return translator.readPosition(file, params.at("position")); }
  Range range() { return translator.readRange(file, params.at("range")); }
  Json json(Range range) { return translator.range(file, range); }

  /// Like `arrayOf`, for a whole result that grows with the file: it holds one item at a time as a
  /// tree, and gives way to a newer edit.
  template <typename Items, typename Convert>
  Json longList(const Items& items, Convert convert) {
    std::string list = "[";
    for (const auto& item : items) {
      if (stop()) break;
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
    Text,       ///< `Request::file`, parsed.
    Checked,    ///< `Request::file`, up to date.
    Everything  ///< Every file of the workspace folders, found and up to date.
  };
  enum class Trait : std::uint8_t {
    None,
    /// Editors ask again after each edit, so it may be dropped once a newer edit is waiting.
    Repeated,
    /// It edits closed files, so each is compared with the disk first.
    EditsFiles,
  };

  std::string_view method;
  Json (*answer)(Request&) = nullptr;
  Needs needs = Needs::Checked;
  Trait trait = Trait::None;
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
