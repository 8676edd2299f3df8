#include "server/project/settings.h"

#include <fmt/format.h>

namespace dsec::server {
namespace {

void readSwitch(const Json& value, bool& setting) {
  if (value.is_boolean()) setting = value.get<bool>();
}

/// Returns what is wrong with the value, if anything.
template <typename Choice>
std::string readChoice(const Json& value, std::optional<Choice> (*named)(std::string_view),
                       std::string_view key, std::string_view choices,
                       std::optional<Choice>& setting) {
  constexpr std::size_t kLongest = 40;
  setting = value.is_string() ? named(stringOf(value)) : std::nullopt;
  if (setting || value.is_null() || value == "") return "";
  setting = Choice();  // The strictest comes first.
  return fmt::format("The setting dsec.{} must be {} or null, not {}.", key, choices,
                     serialise(value).substr(0, kLongest));
}

}  // namespace

Settings readSettings(const Json& section, Settings base) {
  if (section.contains("mechanism")) {
    base.mechanismError = readChoice(section["mechanism"], mechanismNamed, "mechanism",
                                     R"("static", "dynamic", "annotated")", base.rules.mechanism);
  }
  if (section.contains("timing")) {
    base.timingError = readChoice(section["timing"], timingNamed, "timing", R"("error", "warn")",
                                  base.rules.timing);
  }
  readSwitch(valueAt(section, {"inlayHints", "effects"}), base.effectHints);
  readSwitch(valueAt(section, {"inlayHints.effects"}), base.effectHints);
  readSwitch(valueAt(section, {"inlayHints", "types"}), base.typeHints);
  readSwitch(valueAt(section, {"inlayHints.types"}), base.typeHints);
  readSwitch(valueAt(section, {"codeLens"}), base.codeLens);
  return base;
}

Json sectionOf(const Json& settings) {
  constexpr std::string_view kPrefix = "dsec.";
  if (!settings.is_object()) return nullptr;
  const Json& nested = valueAt(settings, {"dsec"});
  Json section = nested.is_object() ? nested : Json();
  for (const auto& item : settings.items()) {
    if (item.key().starts_with(kPrefix)) section[item.key().substr(kPrefix.size())] = item.value();
  }
  return section;
}

}  // namespace dsec::server
