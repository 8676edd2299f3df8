// What an editor draws over the text.

#include <array>

#include "core/ide/inlay_hints.h"
#include "core/ide/lenses.h"
#include "core/ide/semantic_tokens.h"
#include "server/features/commands.h"
#include "server/features/request.h"

namespace dsec::server {
namespace {

Json answerInlayHints(Request& request) {
  constexpr int kTypeHint = 1;
  const ide::InlayHintOptions options{request.settings.effectHints, request.settings.typeHints};
  return arrayOf(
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
  Json lenses = Json::array();
  if (!request.settings.codeLens) return lenses;
  const std::string uri = request.project.uriOf(request.file);
  for (const ide::ThreadLens& lens : ide::threadLenses(request.workspace, request.file)) {
    const Json arguments = Json::array({{{"uri", uri}, {"thread", lens.thread}}});
    for (const auto& [title, command] :
         {std::pair("Run", kRunCommand), {"Verify", kVerifyCommand}}) {
      Json& json = lenses.emplace_back();
      json["range"] = request.json(lens.range);
      json["command"] = {{"title", title}, {"command", command}, {"arguments", arguments}};
    }
  }
  return lenses;
}

Json tokensJson(Request& request, std::optional<Range> range) {
  constexpr std::size_t kNumbersPerToken = 5;
  const auto tokens = ide::semanticTokens(request.workspace, request.file, range);
  Json::array_t data;
  data.reserve(kNumbersPerToken * tokens.size());
  std::uint32_t lastLine = 0;
  std::uint32_t lastStart = 0;
  for (const ide::SemanticToken& token : tokens) {
    const std::uint32_t line = token.range.start.line;
    const std::uint32_t start = request.translator.column(request.file, token.range.start);
    const std::uint32_t end = request.translator.column(request.file, token.range.end);
    data.emplace_back(line - lastLine);
    data.emplace_back(line == lastLine ? start - lastStart : start);
    data.emplace_back(end - start);
    data.emplace_back(token.type);
    data.emplace_back(token.modifiers);
    lastLine = line;
    lastStart = start;
  }
  Json json;
  json["data"] = std::move(data);
  return json;
}

Json answerAllTokens(Request& request) { return tokensJson(request, std::nullopt); }
Json answerTokensInRange(Request& request) { return tokensJson(request, request.range()); }

void announceAnnotations(const Capabilities& /*can*/, Json& capabilities) {
  const Json legend{{"tokenTypes", ide::kSemanticTypeNames},
                    {"tokenModifiers", ide::kSemanticModifierNames}};
  capabilities["inlayHintProvider"] = true;
  capabilities["codeLensProvider"] = {{"resolveProvider", false}};
  capabilities["semanticTokensProvider"] = {{"legend", legend}, {"full", true}, {"range", true}};
}

}  // namespace

Feature annotationsFeature() {
  using enum Handler::Needs;
  using enum Handler::Trait;
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"textDocument/inlayHint", answerInlayHints, Checked, Repeated},
      {"textDocument/codeLens", answerLenses, Checked, Repeated},
      {"textDocument/semanticTokens/full", answerAllTokens, Checked, Repeated},
      {"textDocument/semanticTokens/range", answerTokensInRange, Checked, Repeated},
  });
  return {kHandlers, announceAnnotations};
}

}  // namespace dsec::server
