#include "server/protocol/capabilities.h"

#include <algorithm>
#include <charconv>

namespace dsec::server {
namespace {

bool offers(const Json& root, std::initializer_list<std::string_view> path) {
  return valueAt(root, path) == true;
}

std::vector<int> offeredKinds(const Json& kinds) {
  std::vector<int> values;
  for (const Json& kind : valueAt(kinds, {"valueSet"})) {
    if (kind.is_number_integer()) values.push_back(kind.get<int>());
  }
  return values;
}

/// Formats are listed in the client's order of preference.
bool prefersMarkdown(const Json& formats) {
  for (const Json& format : formats) {
    if (format == "markdown" || format == "plaintext") return format == "markdown";
  }
  return false;
}

ColumnUnit chooseColumnUnit(const Json& encodings) {
  if (lists(encodings, "utf-8")) return ColumnUnit::Utf8;
  const bool onlyCodePoints = lists(encodings, "utf-32") && !lists(encodings, "utf-16");
  return onlyCodePoints ? ColumnUnit::CodePoint : ColumnUnit::Utf16;
}

void readDocumentCapabilities(const Json& text, Capabilities& can) {
  constexpr int kUnnecessary = 1;
  const std::vector<int> tags = offeredKinds(valueAt(text, {"publishDiagnostics", "tagSupport"}));
  can.unnecessaryTag = std::find(tags.begin(), tags.end(), kUnnecessary) != tags.end();
  can.relatedInformation = offers(text, {"publishDiagnostics", "relatedInformation"});
  can.markdownHover = prefersMarkdown(valueAt(text, {"hover", "contentFormat"}));
  can.snippets = offers(text, {"completion", "completionItem", "snippetSupport"});
  can.completionEditRange =
      lists(valueAt(text, {"completion", "completionList", "itemDefaults"}), "editRange");
  can.insertAndReplace = offers(text, {"completion", "completionItem", "insertReplaceSupport"});
  can.completionKinds = offeredKinds(valueAt(text, {"completion", "completionItemKind"}));
  can.parameterOffsets = offers(text, {"signatureHelp", "signatureInformation",
                                       "parameterInformation", "labelOffsetSupport"});
  can.definitionLinks = offers(text, {"definition", "linkSupport"});
  can.symbolTrees = offers(text, {"documentSymbol", "hierarchicalDocumentSymbolSupport"});
  can.documentSymbolKinds = offeredKinds(valueAt(text, {"documentSymbol", "symbolKind"}));
  can.prepareRename = offers(text, {"rename", "prepareSupport"});
  can.codeActionLiterals = valueAt(text, {"codeAction", "codeActionLiteralSupport"}).is_object();
  can.preferredActions = offers(text, {"codeAction", "isPreferredSupport"});
  const Json& limit = valueAt(text, {"foldingRange", "rangeLimit"});
  if (limit.is_number_unsigned()) can.foldingLimit = limit.get<std::size_t>();
}

void readWorkspaceCapabilities(const Json& workspace, Capabilities& can) {
  can.workspaceSymbolKinds = offeredKinds(valueAt(workspace, {"symbol", "symbolKind"}));
  can.applyEdit = offers(workspace, {"applyEdit"});
  can.versionedEdits = offers(workspace, {"workspaceEdit", "documentChanges"});
  can.configuration = offers(workspace, {"configuration"});
  can.registersConfiguration = offers(workspace, {"didChangeConfiguration", "dynamicRegistration"});
  can.registersWatchers = offers(workspace, {"didChangeWatchedFiles", "dynamicRegistration"});
  can.refreshesHints = offers(workspace, {"inlayHint", "refreshSupport"});
  can.refreshesLenses = offers(workspace, {"codeLens", "refreshSupport"});
  can.refreshesTokens = offers(workspace, {"semanticTokens", "refreshSupport"});
}

bool hidesRelatedInformation(const Json& client) {
  if (valueAt(client, {"name"}) != "Neovim") return false;
  const Json& version = valueAt(client, {"version"});
  if (!version.is_string()) return true;
  const std::string& text = stringOf(version);
  int minor = 0;
  if (!text.starts_with("0.")) return false;
  std::from_chars(text.data() + 2, text.data() + text.size(), minor);
  return minor < 12;
}

}  // namespace

Capabilities readCapabilities(const Json& params) {
  const Json& offered = valueAt(params, {"capabilities"});
  Capabilities can;
  can.columns = chooseColumnUnit(valueAt(offered, {"general", "positionEncodings"}));
  readDocumentCapabilities(valueAt(offered, {"textDocument"}), can);
  readWorkspaceCapabilities(valueAt(offered, {"workspace"}), can);
  can.showsRelatedInformation =
      can.relatedInformation && !hidesRelatedInformation(valueAt(params, {"clientInfo"}));
  can.progress = offers(offered, {"window", "workDoneProgress"});
  can.showDocument = offers(offered, {"window", "showDocument", "support"});
  return can;
}

}  // namespace dsec::server
