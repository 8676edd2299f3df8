// What an editor draws over the text.

#include <fmt/format.h>

#include <array>

#include "core/ide/inlay_hints.h"
#include "core/ide/outline/lenses.h"
#include "core/ide/semantic_tokens.h"
#include "server/features/commands.h"
#include "server/features/request.h"

namespace dsec::server {
namespace {

Json answerInlayHints(Request& request) {
  constexpr int kTypeHint = 1;
  const ide::InlayHintOptions options{request.settings.effectHints, request.settings.typeHints};
  return request.longList(
      ide::inlayHints(request.workspace, request.file, request.range(), options, request.stop),
      [&](const ide::InlayHint& hint) {
        Json json;
        json["position"] = request.translator.position(request.file, hint.position);
        json["label"] = hint.label;
        if (!hint.tooltip.empty()) json["tooltip"] = hint.tooltip;
        if (hint.kind == ide::InlayHint::Kind::Type) json["kind"] = kTypeHint;
        if (hint.kind == ide::InlayHint::Kind::Effect) json["paddingLeft"] = true;
        return json;
      });
}

Json answerLenses(Request& request) {
  struct Lens {
    const ide::ThreadLens& thread;
    std::string_view title;
    std::string_view command;
  };
  if (!request.settings.codeLens) return Json::array();
  const std::string uri = request.project.uriOf(request.file);
  const std::vector<ide::ThreadLens> threads =
      ide::threadLenses(request.workspace, request.file, request.stop);
  std::vector<Lens> lenses;
  for (const ide::ThreadLens& thread : threads) {
    lenses.push_back({thread, "Run", kRunCommand});
    lenses.push_back({thread, "Verify", kVerifyCommand});
  }
  return request.longList(lenses, [&](const Lens& lens) {
    Json json;
    json["range"] = request.json(lens.thread.range);
    Json& command = json["command"];
    command["title"] = lens.title;
    command["command"] = lens.command;
    command["arguments"][0]["uri"] = uri;
    command["arguments"][0]["thread"] = lens.thread.thread;
    return json;
  });
}

/// Five numbers for each token, with its place relative to the last.
class TokenEncoder {
 public:
  explicit TokenEncoder(Request& request) : request_(request) {}

  void add(const ide::SemanticToken& token) {
    const std::uint32_t line = token.range.start.line;
    const std::uint32_t start = request_.translator.column(request_.file, token.range.start);
    const std::uint32_t end = request_.translator.column(request_.file, token.range.end);
    for (const std::uint32_t number :
         {line - lastLine_, line == lastLine_ ? start - lastStart_ : start, end - start,
          static_cast<std::uint32_t>(token.type), std::uint32_t{token.modifiers}}) {
      if (json_.back() != '[') json_ += ',';
      const fmt::format_int digits(number);
      json_.append(digits.data(), digits.size());
    }
    lastLine_ = line;
    lastStart_ = start;
  }

  Json result() {
    if (request_.stop()) return nullptr;
    return verbatim(json_ += "]}");
  }

 private:
  Request& request_;
  std::string json_ = R"({"data":[)";
  std::uint32_t lastLine_ = 0;
  std::uint32_t lastStart_ = 0;
};

// A few declarations at a time, so that a newer edit need not wait for the whole file.
Json answerAllTokens(Request& request) {
  constexpr std::size_t kStride = 64;
  const SourceFile& source = request.workspace.source(request.file);
  const std::span<const DeclId> decls = source.declarations();
  const auto startOf = [&](std::size_t index) {
    return index < decls.size() ? source.startOf(decls[index]) : Position{kNone, kNone};
  };
  TokenEncoder encoder(request);
  for (std::size_t first = 0; first < decls.size() && !request.stop(); first += kStride) {
    const Range part{startOf(first), startOf(first + kStride)};
    for (const auto& token :
         ide::semanticTokens(request.workspace, request.file, part, request.stop)) {
      encoder.add(token);
    }
  }
  return encoder.result();
}

Json answerTokensInRange(Request& request) {
  TokenEncoder encoder(request);
  for (const auto& token :
       ide::semanticTokens(request.workspace, request.file, request.range(), request.stop)) {
    if (request.stop()) break;
    encoder.add(token);
  }
  return encoder.result();
}

void announceAnnotations(const Capabilities& /*can*/, Json& capabilities) {
  const Json legend{{"tokenTypes", ide::kSemanticTypeNames},
                    {"tokenModifiers", ide::kSemanticModifierNames}};
  capabilities["inlayHintProvider"] = true;
  capabilities["codeLensProvider"] = {{"resolveProvider", false}};
  capabilities["semanticTokensProvider"] = {{"legend", legend}, {"full", true}, {"range", true}};
}

}  // namespace

Feature annotationsFeature() {
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"textDocument/inlayHint", answerInlayHints},
      {"textDocument/codeLens", answerLenses},
      {"textDocument/semanticTokens/full", answerAllTokens},
      {"textDocument/semanticTokens/range", answerTokensInRange},
  });
  return {kHandlers, announceAnnotations};
}

}  // namespace dsec::server
