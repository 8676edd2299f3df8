// The session's beginning and end, and its settings.

#include <array>
#include <limits>
#include <utility>

#include "server/protocol/uri.h"
#include "server/session/session.h"

namespace dsec::server {
namespace {

std::vector<std::string> folderUris(const Json& folders) {
  std::vector<std::string> uris;
  for (const Json& folder : folders) {
    const Json& uri = valueAt(folder, {"uri"});
    if (uri.is_string()) uris.push_back(stringOf(uri));
  }
  return uris;
}

/// The protocol has had three ways to name them.
std::vector<std::string> rootFolders(const Json& params) {
  std::vector<std::string> uris = folderUris(valueAt(params, {"workspaceFolders"}));
  if (!uris.empty()) return uris;
  if (const Json& uri = valueAt(params, {"rootUri"}); uri.is_string()) return {stringOf(uri)};
  const Json& path = valueAt(params, {"rootPath"});
  if (path.is_string()) return {uriOfPath(stringOf(path))};
  return {};
}

Json basicCapabilities(const Capabilities& can) {
  constexpr int kIncrementalSync = 2;
  constexpr std::array kEncodings{"utf-8", "utf-16", "utf-32"};  // By ColumnUnit.
  Json capabilities;
  capabilities["positionEncoding"] = kEncodings.at(static_cast<std::size_t>(can.columns));
  capabilities["textDocumentSync"] = {
      {"openClose", true}, {"change", kIncrementalSync}, {"save", {{"includeText", false}}}};
  capabilities["workspace"]["workspaceFolders"] = {{"supported", true},
                                                   {"changeNotifications", true}};
  return capabilities;
}

}  // namespace

Json Session::initialize(const Json& params) {
  if (phase_ != Phase::Uninitialised) {
    throw RequestError(ErrorCode::InvalidRequest, "the server is initialised already");
  }
  phase_ = Phase::Initialised;
  client_.setCapabilities(readCapabilities(params));
  initialFolders_ = rootFolders(params);
  const Json& process = valueAt(params, {"processId"});
  if (process.is_number_integer() && process > 0 && process <= std::numeric_limits<int>::max()) {
    environment_.followProcess(process.get<int>());
  }
  const Json& options = valueAt(params, {"initializationOptions"});
  commands_.setShowingResults(valueAt(options, {"showsResults"}) != true);
  publisher_.setSendingStatus(valueAt(options, {"showsStatus"}) == true);
  initialSettings_ = readSettings(sectionOf(options), readSettings(options, {}));

  Json capabilities = basicCapabilities(client_.can());
  requests_.announce(capabilities);
  Commands::announce(client_.can(), capabilities);
  return {{"capabilities", std::move(capabilities)},
          {"serverInfo", {{"name", "dsec-ls"}, {"version", DSEC_VERSION}}}};
}

// On the first message after `initialize`, which ought to be `initialized`.
void Session::beginServing() {
  if (phase_ != Phase::Initialised) return;
  applySettings(nullptr);
  phase_ = Phase::Serving;
  if (client_.can().registersConfiguration) {
    const Json registration{{"id", "dsec/settings"},
                            {"method", "workspace/didChangeConfiguration"},
                            {"registerOptions", {{"section", "dsec"}}}};
    client_.request("client/registerCapability", {{"registrations", Json::array({registration})}});
  }
  fetchConfiguration();
  disk_.begin();
  indexer_.setFolders(std::move(initialFolders_));
}

void Session::shutDown() {
  requests_.finishReady();
  phase_ = Phase::ShutDown;
  indexer_.stop();
  disk_.stop();
  commands_.cancelAll();
  requests_.dropIf([](const Message&) { return true; }, ErrorCode::RequestCancelled,
                   "the server is shutting down");
}

void Session::changeConfiguration(const Json& params) {
  const Json& settings = valueAt(params, {"settings"});
  const Json section = sectionOf(settings);
  if (section.is_null() && client_.can().configuration) return fetchConfiguration();
  if (!settings.is_object()) return;
  ++settingsPushes_;
  applySettings(section.is_null() ? settings : section);
}

void Session::fetchConfiguration() {
  if (!client_.can().configuration) return;
  const Json item{{"section", "dsec"}};
  client_.request("workspace/configuration", {{"items", Json::array({item})}},
                  [this, pushes = settingsPushes_](const Message& response) {
                    const bool answered = response.params.is_array() && !response.params.empty();
                    if (answered && pushes == settingsPushes_) applySettings(response.params[0]);
                  });
}

void Session::applySettings(const Json& section) {
  const Settings before = std::exchange(settings_, readSettings(section, initialSettings_));
  project_.setRuleSettings(settings_.rules);
  for (const auto error : {&Settings::mechanismError, &Settings::timingError}) {
    const std::string& text = settings_.*error;
    if (!text.empty() && text != before.*error) client_.showMessage(MessageType::Error, text);
  }
  if (phase_ != Phase::Serving) return;
  const bool hintsDiffer =
      settings_.effectHints != before.effectHints || settings_.typeHints != before.typeHints;
  if (hintsDiffer && client_.can().refreshesHints) {
    client_.requestRefresh("workspace/inlayHint/refresh");
  }
  if (settings_.codeLens != before.codeLens && client_.can().refreshesLenses) {
    client_.requestRefresh("workspace/codeLens/refresh");
  }
}

void Session::changeFolders(const Json& params) {
  std::vector<std::string> folders = indexer_.folders();
  const auto remove = [&](const std::string& uri) {
    const std::string path = pathOfUri(withoutFinalSlash(uri));
    std::erase_if(folders, [&](const std::string& folder) {
      return pathOfUri(withoutFinalSlash(folder)) == path;
    });
  };
  for (const std::string& uri : folderUris(valueAt(params, {"event", "removed"}))) remove(uri);
  for (const std::string& uri : folderUris(valueAt(params, {"event", "added"}))) {
    remove(uri);
    folders.push_back(uri);
  }
  indexer_.setFolders(std::move(folders));
}

void Session::cancelRequest(const Json& params) {
  const Json& id = params.at("id");
  commands_.cancelRequest(id);
  requests_.dropIf([&](const Message& message) { return message.id == id; },
                   ErrorCode::RequestCancelled, kRequestCancelled);
}

void Session::cancelProgress(const Json& params) {
  commands_.cancelProgress(params.at("token"));
  indexer_.cancel(params.at("token"));
}

}  // namespace dsec::server
