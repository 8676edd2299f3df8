// Lists and trees of named things.

#include "core/ide/outline/symbols.h"

#include <array>
#include <utility>

#include "core/ide/navigation/call_hierarchy.h"
#include "server/features/request.h"

namespace dsec::server {
namespace {

/// The protocol's numbers.
enum class SymbolKind : std::uint8_t {
  Namespace = 3,
  Class = 5,
  Method = 6,
  Field = 8,
  Constructor = 9,
  Enum = 10,
  Interface = 11,
  Function = 12,
  Variable = 13,
  Constant = 14,
  EnumMember = 22,
  Struct = 23,
  Event = 24
};

/// The kind that fits best, and the one for a client that does not know it.
std::pair<SymbolKind, SymbolKind> kindsOfType(const ide::OutlineItem& item) {
  using enum SymbolKind;
  switch (item.typeForm) {
    case TypeForm::Alias: break;
    case TypeForm::Record:
      return item.isMember ? std::pair(Field, Field) : std::pair(Struct, Class);
    case TypeForm::Variant:
      return item.isMember ? std::pair(EnumMember, Constructor) : std::pair(Enum, Enum);
  }
  return {Class, Class};
}

std::pair<SymbolKind, SymbolKind> kindsOf(const ide::OutlineItem& item) {
  using enum SymbolKind;
  switch (item.kind) {
    case DeclKind::Principal: return {EnumMember, Constant};
    case DeclKind::Level: return {Enum, Enum};
    case DeclKind::Policy: return {Interface, Interface};
    case DeclKind::Domain: return {Namespace, Namespace};
    case DeclKind::Var: return {Variable, Variable};
    case DeclKind::Thread: return {Event, Method};
    case DeclKind::Type: return kindsOfType(item);
    case DeclKind::Def:
    case DeclKind::Blank:
    case DeclKind::Import: break;
  }
  return {Function, Function};
}

int symbolKind(const ide::OutlineItem& item, const std::vector<int>& known) {
  const auto [best, fallback] = kindsOf(item);
  return knownKind(known, static_cast<int>(best), static_cast<int>(fallback));
}

/// The members that a DocumentSymbol and a CallHierarchyItem share.
Json outlineJson(Request& request, const ide::OutlineItem& item) {
  Json json;
  json["name"] = item.name;
  json["kind"] = symbolKind(item, request.can.documentSymbolKinds);
  if (!item.detail.empty()) json["detail"] = item.detail;
  json["selectionRange"] = request.translator.range(item.location.file, item.nameRange);
  json["range"] = request.translator.range(item.location.file, item.location.range);
  return json;
}

Json symbolTree(Request& request, const ide::OutlineItem& item, int depth) {
  constexpr int kMaxDepth = 50;
  Json json = outlineJson(request, item);
  if (!item.children.empty() && depth < kMaxDepth) {
    json["children"] = arrayOf(item.children, [&](const ide::OutlineItem& child) {
      return symbolTree(request, child, depth + 1);
    });
  }
  return json;
}

struct ListedSymbol {
  const ide::OutlineItem& item;
  std::string_view container;
};

void listSymbols(const std::vector<ide::OutlineItem>& items, std::string_view container,
                 std::vector<ListedSymbol>& list) {
  for (const ide::OutlineItem& item : items) {
    list.push_back({item, container});
    listSymbols(item.children, item.name, list);
  }
}

Json answerDocumentSymbols(Request& request) {
  const std::vector<ide::OutlineItem> items =
      ide::documentSymbols(request.workspace, request.file, request.stop);
  if (request.can.symbolTrees) {
    return request.longList(
        items, [&](const ide::OutlineItem& item) { return symbolTree(request, item, 0); });
  }
  std::vector<ListedSymbol> list;
  listSymbols(items, "", list);
  return request.longList(list, [&](const ListedSymbol& symbol) {
    Json json;
    json["name"] = symbol.item.name;
    json["kind"] = symbolKind(symbol.item, request.can.documentSymbolKinds);
    json["location"] = request.translator.location(symbol.item.location);
    if (!symbol.container.empty()) json["containerName"] = symbol.container;
    return json;
  });
}

Json answerWorkspaceSymbols(Request& request) {
  constexpr std::size_t kMaxSymbols = 256;
  const std::string& query = stringOf(request.params.at("query"));
  // The workspace also remembers files that have been closed, or whose folder was removed.
  std::vector<ide::OutlineItem> items;
  for (std::size_t limit = kMaxSymbols;; limit *= 4) {
    items = ide::workspaceSymbols(request.workspace, query, limit, request.stop);
    const bool isAll = items.size() < limit;
    std::erase_if(items, [&](const ide::OutlineItem& item) {
      const FileId file = item.location.file;
      return !request.project.reportedUnder(file) || !request.reaches(file) ||
             request.project.isSecondBuffer(file) || request.workspace.isLibrary(file);
    });
    if (isAll || request.stop() || items.size() >= kMaxSymbols) break;
  }
  items.resize(std::min(items.size(), kMaxSymbols));
  return arrayOf(items, [&](const ide::OutlineItem& item) {
    return Json{{"name", item.name},
                {"kind", symbolKind(item, request.can.workspaceSymbolKinds)},
                {"location", request.translator.location({item.location.file, item.nameRange})}};
  });
}

Json hierarchyItem(Request& request, const ide::OutlineItem& item) {
  Json json = outlineJson(request, item);
  json["uri"] = request.project.uriOf(item.location.file);
  return json;
}

Position hierarchyPosition(Request& request) {
  return request.translator.readPosition(
      request.file, request.params.at("item").at("selectionRange").at("start"));
}

Json callsJson(Request& request, const char* otherKey, const ide::Calls& calls, FileId caller) {
  return {{otherKey, hierarchyItem(request, calls.other)},
          {"fromRanges", arrayOf(calls.sites, [&](const Range& site) {
             return request.translator.range(caller, site);
           })}};
}

Json answerPrepareHierarchy(Request& request) {
  const auto item = ide::prepareCallHierarchy(request.workspace, request.file, request.position());
  return item ? Json::array({hierarchyItem(request, *item)}) : Json();
}

Json answerIncomingCalls(Request& request) {
  std::vector<ide::Calls> found =
      ide::incomingCalls(request.workspace, request.file, hierarchyPosition(request), request.stop);
  std::erase_if(
      found, [&](const ide::Calls& calls) { return !request.reaches(calls.other.location.file); });
  return request.longList(found, [&](const ide::Calls& calls) {
    return callsJson(request, "from", calls, calls.other.location.file);
  });
}

Json answerOutgoingCalls(Request& request) {
  return arrayOf(
      ide::outgoingCalls(request.workspace, request.file, hierarchyPosition(request)),
      [&](const ide::Calls& calls) { return callsJson(request, "to", calls, request.file); });
}

void announceSymbols(const Capabilities& /*can*/, Json& capabilities) {
  capabilities["documentSymbolProvider"] = true;
  capabilities["workspaceSymbolProvider"] = true;
  capabilities["callHierarchyProvider"] = true;
}

}  // namespace

Feature symbolsFeature() {
  using enum Handler::Needs;
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"textDocument/documentSymbol", answerDocumentSymbols},
      {"workspace/symbol", answerWorkspaceSymbols, Index},
      {"textDocument/prepareCallHierarchy", answerPrepareHierarchy},
      {"callHierarchy/incomingCalls", answerIncomingCalls, Disk},
      {"callHierarchy/outgoingCalls", answerOutgoingCalls},
  });
  return {kHandlers, announceSymbols};
}

}  // namespace dsec::server
