// From a place to other places.

#include <array>

#include "core/ide/navigation/definition.h"
#include "core/ide/navigation/document_links.h"
#include "core/ide/navigation/highlights.h"
#include "core/ide/navigation/references.h"
#include "core/ide/outline/folding.h"
#include "core/ide/outline/selection_ranges.h"
#include "server/features/request.h"

namespace dsec::server {
namespace {

Json answerDefinition(Request& request) {
  const auto found = ide::definition(request.workspace, request.file, request.position());
  if (!found) return nullptr;
  const FileId file = found->target.file;
  if (!request.can.definitionLinks) {
    return Json::array({request.translator.location({file, found->name})});
  }
  Json link;
  link["originSelectionRange"] = request.json(found->origin);
  link["targetUri"] = request.project.uriOf(file);
  link["targetSelectionRange"] = request.translator.range(file, found->name);
  link["targetRange"] = request.translator.range(file, found->target.range);
  return Json::array({std::move(link)});
}

Json answerReferences(Request& request) {
  const bool declaration = valueAt(request.params, {"context", "includeDeclaration"}) == true;
  std::vector<Location> found = ide::references(request.workspace, request.file, request.position(),
                                                declaration, request.stop);
  std::erase_if(found, [&](const Location& location) { return !request.reaches(location.file); });
  return request.longList(
      found, [&](const Location& location) { return request.translator.location(location); });
}

Json answerHighlights(Request& request) {
  constexpr std::array kKinds{1, 2, 3};  // Text, Read, Write
  return request.longList(
      ide::highlights(request.workspace, request.file, request.position(), request.stop),
      [&](const ide::Highlight& highlight) {
        return Json{{"range", request.json(highlight.range)},
                    {"kind", kKinds.at(static_cast<std::size_t>(highlight.kind))}};
      });
}

Json answerLinks(Request& request) {
  return arrayOf(ide::documentLinks(request.workspace, request.file, request.stop),
                 [&](const ide::DocumentLink& link) {
                   return Json{{"range", request.json(link.range)},
                               {"target", request.project.uriOf(link.target)}};
                 });
}

Json answerFolds(Request& request) {
  std::vector<ide::Fold> folds = ide::folds(request.workspace, request.file, request.stop);
  folds.resize(std::min(folds.size(), request.can.foldingLimit));
  return request.longList(folds, [](const ide::Fold& fold) {
    Json json;
    json["startLine"] = fold.firstLine;
    json["endLine"] = fold.lastLine;
    if (fold.kind == ide::Fold::Kind::Comment) json["kind"] = "comment";
    if (fold.kind == ide::Fold::Kind::Imports) json["kind"] = "imports";
    return json;
  });
}

Json selectionAt(Request& request, const Json& position) {
  // Each range nests the next, and clients too have a limit on the depth of JSON.
  constexpr std::size_t kMaxSelections = 100;
  std::vector<Range> ranges = ide::selectionRanges(
      request.workspace, request.file, request.translator.readPosition(request.file, position));
  if (ranges.size() > kMaxSelections) {
    ranges.erase(ranges.begin() + kMaxSelections - 1, ranges.end() - 1);
  }
  Json outer;
  for (auto range = ranges.rbegin(); range != ranges.rend(); ++range) {
    Json inner{{"range", request.json(*range)}};
    if (!outer.is_null()) inner["parent"] = std::move(outer);
    outer = std::move(inner);
  }
  return outer;
}

Json answerSelections(Request& request) {
  return arrayOf(request.params.at("positions").get_ref<const Json::array_t&>(),
                 [&](const Json& position) { return selectionAt(request, position); });
}

void announceNavigation(const Capabilities& /*can*/, Json& capabilities) {
  capabilities["definitionProvider"] = true;
  capabilities["referencesProvider"] = true;
  capabilities["documentHighlightProvider"] = true;
  capabilities["documentLinkProvider"] = Json::object();
  capabilities["foldingRangeProvider"] = true;
  capabilities["selectionRangeProvider"] = true;
}

}  // namespace

Feature navigationFeature() {
  using enum Handler::Needs;
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"textDocument/definition", answerDefinition},
      {"textDocument/references", answerReferences, Disk},
      {"textDocument/documentHighlight", answerHighlights},
      {"textDocument/documentLink", answerLinks},
      {"textDocument/foldingRange", answerFolds},
      {"textDocument/selectionRange", answerSelections},
  });
  return {kHandlers, announceNavigation};
}

}  // namespace dsec::server
