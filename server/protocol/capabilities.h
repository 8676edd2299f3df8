#pragma once

#include <cstdint>
#include <vector>

#include "core/text/columns.h"
#include "server/protocol/json.h"

namespace dsec::server {

/// What the client said it can do. The default is the poorest client that the protocol permits.
struct Capabilities {
  ColumnUnit columns = ColumnUnit::Utf16;

  bool relatedInformation = false;
  bool showsRelatedInformation = false;  ///< Neovim before 0.12 takes it, and shows none of it.
  bool unnecessaryTag = false;
  bool markdownHover = false;
  bool snippets = false;
  bool completionEditRange = false;
  bool insertAndReplace = false;
  bool parameterOffsets = false;
  bool definitionLinks = false;
  bool symbolTrees = false;
  bool prepareRename = false;
  bool codeActionLiterals = false;
  bool preferredActions = false;
  std::size_t foldingLimit = SIZE_MAX;
  /// Empty where the client knows only the kinds of the protocol's first version.
  std::vector<int> completionKinds;
  std::vector<int> documentSymbolKinds;
  std::vector<int> workspaceSymbolKinds;

  bool applyEdit = false;
  bool versionedEdits = false;
  bool configuration = false;
  bool registersConfiguration = false;
  bool registersWatchers = false;
  bool refreshesHints = false;
  bool refreshesLenses = false;
  bool refreshesTokens = false;
  bool progress = false;
  bool showDocument = false;
};

/// From the params of `initialize`. Anything absent, or of the wrong type, counts as not offered.
Capabilities readCapabilities(const Json& params);

}  // namespace dsec::server
