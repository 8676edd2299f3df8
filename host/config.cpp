#include "host/config.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <nlohmann/json.hpp>
#include <set>

#include "core/database/workspace.h"
#include "core/text/encoding.h"
#include "host/disk.h"

namespace dsec::host {
namespace {

std::string inQuotes(const std::string& text) {
  constexpr std::size_t kLongest = 40;
  return nlohmann::json(text.substr(0, kLongest))
      .dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
}

/// Gives the parser LF for every line end and a space for every no-break space.
std::string withPlainSpacing(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = text.substr(at);
    if (rest.starts_with(kNoBreakSpace)) {
      plain += ' ';
      ++at;
    } else if (!rest.starts_with("\r\n")) {
      plain += rest[0] == '\r' ? '\n' : rest[0];
    }
  }
  return plain;
}

constexpr std::string_view kExampleConfig = R"({"mechanism": "static"})";

/// `rest` starts with the byte at which the parser gave up.
std::string adviceOnSyntax(std::string_view before, std::string_view rest) {
  before = before.substr(0, before.find_last_not_of(" \t\n") + 1);
  if (rest.starts_with('/') || rest.starts_with('#')) return "JSON has no comments";
  if (rest.starts_with('}') && before.ends_with(',')) return "remove the comma before `}`";
  if (rest.starts_with('\'') || rest.starts_with("“")) return "JSON needs straight double quotes";
  return fmt::format("it should look like {}", kExampleConfig);
}

std::string describeSyntaxError(std::string_view text, std::size_t bytesRead) {
  if (text.find_first_not_of(" \t\n") == std::string_view::npos) {
    return fmt::format("it is empty; it should look like {}", kExampleConfig);
  }
  const std::string_view before = text.substr(0, bytesRead == 0 ? 0 : bytesRead - 1);
  return fmt::format("it is not valid JSON (line {}, column {}): {}",
                     std::count(before.begin(), before.end(), '\n') + 1,
                     before.size() - (before.rfind('\n') + 1) + 1,
                     adviceOnSyntax(before, text.substr(before.size())));
}

std::string wrongChoice(std::string_view key, std::string_view choices,
                        const nlohmann::json& value) {
  const auto* name = value.get_ptr<const std::string*>();
  return fmt::format(
      R"("{}" must be {}, not {})", key, choices,
      name != nullptr ? inQuotes(*name) : fmt::format("a JSON {}", value.type_name()));
}

/// Fills in `config.settings`, or returns what is wrong.
std::string interpret(const nlohmann::json& json, Config& config) {
  if (!json.is_object()) return fmt::format("it must hold an object, such as {}", kExampleConfig);
  RuleSettings settings;
  for (const auto& item : json.items()) {
    const std::string& key = item.key();
    const std::string name = item.value().is_string() ? item.value().get<std::string>() : "";
    if (key == "mechanism") {
      settings.mechanism = mechanismNamed(name);
      if (settings.mechanism) continue;
      return wrongChoice(key, R"("static", "dynamic" or "annotated")", item.value());
    }
    if (key == "timing") {
      settings.timing = timingNamed(name);
      if (settings.timing) continue;
      return wrongChoice(key, R"("error" or "warn")", item.value());
    }
    // A misspelt key would silently leave the default in force.
    if (key != "$schema") {
      return fmt::format(R"({} is not a setting; there are "mechanism" and "timing")",
                         inQuotes(key));
    }
  }
  config.settings = settings;
  return "";
}

Config parseConfig(std::string path, FileSystem::Contents contents) {
  Config config{std::move(path)};
  if (contents.status != FileSystem::Contents::Status::Ok) {
    config.error = std::move(contents.reason);
    return config;
  }
  const std::string text = withPlainSpacing(decode(std::move(contents.bytes)).text);
  try {
    // Of a repeated key the parser would keep the last, and a reader may see only the first.
    std::set<std::string> seen;
    std::string repeated;
    const auto note = [&](int depth, nlohmann::json::parse_event_t event, nlohmann::json& value) {
      if (depth != 1 || event != nlohmann::json::parse_event_t::key) return true;
      const auto& key = value.get_ref<const std::string&>();
      if (key != "$schema" && !seen.insert(key).second) repeated = key;
      return true;
    };
    const nlohmann::json json = nlohmann::json::parse(text, note);
    config.error = repeated.empty() ? interpret(json, config)
                                    : fmt::format("it sets {} twice", inQuotes(repeated));
  } catch (const nlohmann::json::parse_error& error) {
    config.error = describeSyntaxError(text, error.byte);
  } catch (const nlohmann::json::out_of_range&) {
    config.error = "it holds a number that is too large";
  }
  return config;
}

}  // namespace

CheckRules RuleSettings::over(const RuleSettings& fallback) const {
  return {mechanism.value_or(fallback.mechanism.value_or(Mechanism::Static)),
          timing.value_or(fallback.timing.value_or(Timing::Error))};
}

CheckRules stricterOf(CheckRules left, CheckRules right) {
  return {std::min(left.mechanism, right.mechanism), std::min(left.timing, right.timing)};
}

std::map<FileId, CheckRules> strictestRules(const Workspace& workspace,
                                            const std::vector<FileId>& roots,
                                            const RulesOf& ownRules) {
  std::map<FileId, CheckRules> strictest;
  std::vector<std::pair<FileId, CheckRules>> pending;
  for (const FileId root : roots) pending.emplace_back(root, ownRules(root));
  while (!pending.empty()) {
    const auto [file, inherited] = pending.back();
    pending.pop_back();
    const auto [entry, isNew] = strictest.try_emplace(file);
    const CheckRules rules = stricterOf(inherited, isNew ? ownRules(file) : entry->second);
    if (!isNew && rules == entry->second) continue;
    entry->second = rules;
    for (const FileId imported : workspace.imports(file)) {
      if (workspace.status(imported) != FileSystem::Contents::Status::Ok) continue;
      pending.emplace_back(imported, rules);
    }
  }
  return strictest;
}

Config nearestConfig(FileSystem& files, const std::string& sourcePath) {
  if (!sourcePath.starts_with('/')) return {};
  const std::string missing = describeFailure(ENOENT);
  for (std::string folder = sourcePath; !folder.empty();) {
    folder.resize(folder.rfind('/'));
    std::string path = fmt::format("{}/{}", folder, kConfigName);
    FileSystem::Contents contents = files.read(path);
    if (contents.reason != missing) return parseConfig(std::move(path), std::move(contents));
  }
  return {};
}

}  // namespace dsec::host
