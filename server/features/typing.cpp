// Help at the cursor.

#include <fmt/format.h>

#include <array>
#include <iterator>

#include "core/ide/completion/completion.h"
#include "core/ide/completion/signature_help.h"
#include "core/ide/hover/hover.h"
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
    case CompletionKind::Type: return Class;
    case CompletionKind::Keyword: return Keyword;
    case CompletionKind::Snippet: return Snippet;
    case CompletionKind::File: return File;
    case CompletionKind::Folder: return knownKind(known, Folder, File);
    default: return Variable;
  }
}

/// A list has many items and is wanted at each keystroke, so each is written without a tree.
/// `data` is what resolving it needs: the file, the line, the column in bytes, and the core's kind.
void writeCompletion(Request& request, const ide::CompletionItem& item, std::size_t rank,
                     Position cursor, std::string_view editRange, std::string& json) {
  const auto out = std::back_inserter(json);
  fmt::format_to(out, R"({{"label":{},"kind":{},"sortText":"{:04}")", jsonString(item.label),
                 completionKind(item.kind, request.can.completionKinds), rank);
  if (!item.detail.empty()) json.append(R"(,"detail":)").append(jsonString(item.detail));
  const bool asSnippet = request.can.snippets && !item.snippet.empty();
  if (asSnippet) json += R"(,"insertTextFormat":2)";
  const std::string& text = asSnippet ? item.snippet : item.text;
  if (!request.can.completionEditRange) {
    fmt::format_to(out, R"(,"textEdit":{{"range":{},"newText":{}}})", editRange, jsonString(text));
  } else if (text != item.label) {
    json.append(R"(,"textEditText":)").append(jsonString(text));
  }
  if (item.kind <= CompletionKind::Domain) {
    fmt::format_to(out, R"(,"data":[{},{},{},{}])", request.file, cursor.line, cursor.column,
                   static_cast<int>(item.kind));
  }
  json += '}';
}

Json answerCompletion(Request& request) {
  constexpr int kTriggerCharacter = 2;
  const bool triggered = valueAt(request.params, {"context", "triggerKind"}) == kTriggerCharacter;
  ide::Completions list = ide::completions(request.workspace, request.file, request.position(),
                                           request.environment.folders(), triggered);
  std::erase_if(list.items, [&](const ide::CompletionItem& item) {
    return item.kind == CompletionKind::Snippet && !request.can.snippets;
  });
  const std::string editRange = serialise(request.json(list.replaced));
  std::string json = fmt::format(R"({{"isIncomplete":{},)", list.incomplete);
  if (request.can.completionEditRange) {
    json += fmt::format(R"("itemDefaults":{{"editRange":{}}},)", editRange);
  }
  json += R"("items":[)";
  for (std::size_t rank = 0; rank < list.items.size(); ++rank) {
    if (rank > 0) json += ',';
    writeCompletion(request, list.items[rank], rank, list.replaced.end, editRange, json);
  }
  return verbatim(json += "]}");
}

Json answerResolveCompletion(Request& request) {
  Json item = request.params;
  const std::string& label = stringOf(request.params.at("label"));
  if (valueAt(item, {"data"}).is_null()) return item;
  const auto [file, line, column, kind] = item["data"].get<std::array<std::uint32_t, 4>>();
  if (file >= request.workspace.fileCount() ||
      kind > static_cast<std::uint32_t>(CompletionKind::Domain) ||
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
  Json signature{{"label", help->label}};
  if (!help->documentation.empty()) signature["documentation"] = help->documentation;
  signature["parameters"] = arrayOf(help->parameters, [&](Span span) {
    return Json{{"label", request.can.parameterOffsets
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
