// The server's own requests.

#include <array>

#include "core/ide/network.h"
#include "server/features/request.h"

namespace dsec::server {
namespace {

RuleChoices::Choice currentChoice(Request& request) {
  request.project.refreshConfig(request.file);
  return request.project.ruleChoices().choose(request.workspace.path(request.file));
}

Json answerMechanism(Request& request) { return currentChoice(request).json(); }

/// Of the diagnostic under the cursor, or else of the first on its line.
Json answerPath(Request& request) {
  const Position cursor = request.position();
  std::vector<Related> steps;
  for (const auto& problem :
       request.project.problems(request.file, request.stop).value_or(SharedProblems())) {
    const Range range = problem->diagnostic.location.range;
    if (cursor.line < range.start.line || range.end.line < cursor.line) continue;
    const bool isUnderCursor = range.start <= cursor && cursor < range.end;
    std::vector<Related> own = problem->diagnostic.path();
    if (!own.empty() && (steps.empty() || isUnderCursor)) steps = std::move(own);
  }
  return arrayOf(steps, [&](const Related& step) {
    return Json{{"location", request.translator.location(step.location)},
                {"message", step.message}};
  });
}

Json answerNetwork(Request& request) {
  const Mechanism mechanism = currentChoice(request).rules.mechanism;
  const auto network = ide::networkOf(request.workspace, request.file, mechanism, request.stop);
  if (!network) return nullptr;
  Translator& translator = request.translator;
  Json json{{"mechanism", nameOf(mechanism)}};
  json["domains"] = arrayOf(network->domains, [&](const ide::Network::Domain& domain) {
    return Json{{"name", domain.name},
                {"allows", domain.allows ? Json(*domain.allows) : Json()},
                {"location", translator.location(domain.location)}};
  });
  json["threads"] = arrayOf(network->threads, [&](const ide::Network::Thread& thread) {
    return Json{{"name", thread.name},
                {"domain", thread.domain},
                {"effect", thread.effect},
                {"admitted", thread.admitted},
                {"location", translator.location(thread.location)}};
  });
  json["migrations"] = arrayOf(network->migrations, [&](const ide::Network::Move& move) {
    return Json{{"thread", move.thread},
                {"from", move.from},
                {"to", move.to},
                {"effect", move.effect},
                {"refused", move.refused},
                {"lacking", move.lacking},
                {"location", translator.location(move.location)}};
  });
  return json;
}

void announceSecurity(const Capabilities& /*can*/, Json& capabilities) {
  capabilities["experimental"] = {
      {"dsecNetwork", true}, {"dsecMechanism", true}, {"dsecPath", true}};
}

}  // namespace

Feature securityFeature() {
  using enum Handler::Needs;
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"dsec/mechanism", answerMechanism, Text},
      {"dsec/path", answerPath},
      {"dsec/network", answerNetwork},
  });
  return {kHandlers, announceSecurity};
}

}  // namespace dsec::server
