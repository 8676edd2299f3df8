// Help at the cursor.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <limits>

#include "core/ide/completion/completion.h"
#include "core/ide/completion/signature_help.h"
#include "core/ide/hover/hover.h"
#include "core/text/utf8.h"
#include "server/features/request.h"

namespace dsec::server {
namespace {

using CompletionKind = ide::CompletionItem::Kind;

Json answerHover(Request& request) {
  const auto hover = ide::hoverAt(request.workspace, request.file, request.position());
  if (!hover) return nullptr;
  const bool markdown = request.can.markdownHover;
  Json json;
  json["contents"]["kind"] = markdown ? "markdown" : "plaintext";
  json["contents"]["value"] = markdown ? ide::renderMarkdown(*hover) : ide::renderPlainText(*hover);
  json["range"] = request.json(hover->range);
  return json;
}

int completionKind(CompletionKind kind, const std::vector<int>& known) {
  enum : std::uint8_t {
    Function = 3,
    Constructor = 4,
    Field = 5,
    Variable = 6,
    Class = 7,
    Interface = 8,
    Module = 9,
    Value = 12,
    Enum = 13,
    Keyword = 14,
    Snippet = 15,
    File = 17,
    Folder = 19,
    EnumMember = 20,
    Constant = 21
  };
  switch (kind) {
    case CompletionKind::Function: return Function;
    case CompletionKind::Constant: return knownKind(known, Constant, Value);
    case CompletionKind::Principal: return knownKind(known, EnumMember, Value);
    case CompletionKind::Level: return Enum;
    case CompletionKind::Policy: return Interface;
    case CompletionKind::Domain: return Module;
    case CompletionKind::Constructor: return knownKind(known, EnumMember, Constructor);
    case CompletionKind::Field: return Field;
    case CompletionKind::DeclaredType:
    case CompletionKind::Type: return Class;
    case CompletionKind::Keyword: return Keyword;
    case CompletionKind::Snippet: return Snippet;
    case CompletionKind::File: return File;
    case CompletionKind::Folder: return knownKind(known, Folder, File);
    case CompletionKind::Local:
    case CompletionKind::Var: break;
  }
  return Variable;
}

/// The text that choosing an item replaces, which in `!sec|ret` may or may not include `ret`.
struct EditRanges {
  EditRanges(Request& request, const ide::Completions& list)
      : toCursor(serialise(request.json(list.replaced))),
        wholeWord(serialise(request.json(list.replacedWord()))),
        restOfWord(request.workspace.source(request.file)
                       .textIn({list.replaced.end, list.replacedWord().end})) {}

  /// For a client that lets the user choose.
  [[nodiscard]] std::string both() const {
    return fmt::format(R"("insert":{},"replace":{})", toCursor, wholeWord);
  }

  std::string toCursor;
  std::string wholeWord;
  std::string restOfWord;
};

/// The members of an item's own `textEdit` that give its range. Empty if the list's default fits.
std::string ownRange(const Capabilities& can, const ide::CompletionItem& item,
                     const EditRanges& ranges) {
  if (can.insertAndReplace) return can.completionEditRange ? "" : ranges.both();
  // With one range to give, the rest of the word goes only if the item would repeat it.
  const bool repeatsRest = !ranges.restOfWord.empty() && item.label.ends_with(ranges.restOfWord);
  if (can.completionEditRange && !repeatsRest) return "";
  return R"("range":)" + (repeatsRest ? ranges.wholeWord : ranges.toCursor);
}

/// A list has many items and is wanted at each keystroke, so each is written without a tree.
/// `data` is what resolving it needs: the file, the line, the column in bytes, and the core's kind.
void writeCompletion(Request& request, const ide::CompletionItem& item, std::size_t rank,
                     Position cursor, const EditRanges& ranges, std::string& json) {
  const auto out = std::back_inserter(json);
  fmt::format_to(out, R"({{"label":{},"kind":{},"sortText":"{:04}")", jsonString(item.label),
                 completionKind(item.kind, request.can.completionKinds), rank);
  if (!item.detail.empty()) json.append(R"(,"detail":)").append(jsonString(item.detail));
  const bool asSnippet = request.can.snippets && !item.snippet.empty();
  if (asSnippet) json += R"(,"insertTextFormat":2)";
  const std::string& text = asSnippet ? item.snippet : item.text;
  if (const std::string range = ownRange(request.can, item, ranges); !range.empty()) {
    fmt::format_to(out, R"(,"textEdit":{{{},"newText":{}}})", range, jsonString(text));
  } else if (text != item.label) {
    json.append(R"(,"textEditText":)").append(jsonString(text));
  }
  if (ide::isResolvable(item.kind)) {
    fmt::format_to(out, R"(,"data":[{},{},{},{}])", std::uint32_t{request.file}, cursor.line,
                   cursor.column, static_cast<int>(item.kind));
  }
  json += '}';
}

Json answerCompletion(Request& request) {
  constexpr int kTriggerCharacter = 2;
  const bool triggered = valueAt(request.params, {"context", "triggerKind"}) == kTriggerCharacter;
  if (!request.workspace.sortNames(request.file, request.stop)) return nullptr;
  ide::Completions list = ide::completions(request.workspace, request.file, request.position(),
                                           request.environment.folders(), triggered);
  std::erase_if(list.items, [&](const ide::CompletionItem& item) {
    return item.kind == CompletionKind::Snippet && !request.can.snippets;
  });
  const EditRanges ranges(request, list);
  std::string json = fmt::format(R"({{"isIncomplete":{},)", list.incomplete);
  if (request.can.completionEditRange) {
    json += fmt::format(R"("itemDefaults":{{"editRange":{}}},)",
                        request.can.insertAndReplace ? "{" + ranges.both() + "}" : ranges.toCursor);
  }
  json += R"("items":[)";
  for (std::size_t rank = 0; rank < list.items.size(); ++rank) {
    if (rank > 0) json += ',';
    writeCompletion(request, list.items[rank], rank, list.replaced.end, ranges, json);
  }
  return verbatim(json += "]}");
}

Json answerResolveCompletion(Request& request) {
  Json item = request.params;
  const std::string& label = stringOf(request.params.at("label"));
  if (valueAt(item, {"data"}).is_null()) return item;
  const auto [file, line, column, kind] = item["data"].get<std::array<std::uint32_t, 4>>();
  if (file >= request.workspace.fileCount() || kind > std::numeric_limits<std::uint8_t>::max() ||
      !ide::isResolvable(static_cast<CompletionKind>(kind)) ||
      !request.project.update(file, request.stop)) {
    return item;
  }
  const auto details = ide::resolveCompletion(request.workspace, file, {line, column},
                                              static_cast<CompletionKind>(kind), label);
  if (!details) return item;
  if (!details->detail.empty()) item["detail"] = details->detail;
  if (!details->documentation.empty()) item["documentation"] = details->documentation;
  return item;
}

Json answerSignatureHelp(Request& request) {
  const auto help = ide::signatureHelp(request.workspace, request.file, request.position());
  if (!help) return nullptr;
  const auto offset = [&](std::uint32_t bytes) {
    return columnFromBytes(help->label, bytes, request.can.columns);
  };
  // Where columns are bytes, Neovim counts these offsets in bytes and Helix in UTF-16.
  const bool offsetsAreClear = request.can.columns == ColumnUnit::Utf16 ||
                               std::all_of(help->label.begin(), help->label.end(), isAscii);
  Json signature{{"label", help->label}};
  if (!help->documentation.empty()) signature["documentation"] = help->documentation;
  signature["parameters"] = arrayOf(help->parameters, [&](Span span) {
    return Json{{"label", request.can.parameterOffsets && offsetsAreClear
                              ? Json::array({offset(span.begin), offset(span.end)})
                              : Json(help->label.substr(span.begin, span.size()))}};
  });
  return {{"signatures", Json::array({std::move(signature)})},
          {"activeSignature", 0},
          {"activeParameter", help->active}};
}

void announceTyping(const Capabilities& /*can*/, Json& capabilities) {
  const Json triggers =
      arrayOf(ide::kCompletionTriggers, [](char trigger) { return std::string(1, trigger); });
  capabilities["hoverProvider"] = true;
  capabilities["completionProvider"] = {{"triggerCharacters", triggers}, {"resolveProvider", true}};
  capabilities["signatureHelpProvider"] = {{"triggerCharacters", Json::array({" ", "("})}};
}

}  // namespace

Feature typingFeature() {
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"textDocument/hover", answerHover},
      {"textDocument/completion", answerCompletion},
      {"completionItem/resolve", answerResolveCompletion, Handler::Needs::Nothing},
      {"textDocument/signatureHelp", answerSignatureHelp},
  });
  return {kHandlers, announceTyping};
}

}  // namespace dsec::server
