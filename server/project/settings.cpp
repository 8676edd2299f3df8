#include "server/project/settings.h"

#include <fmt/format.h>

namespace dsec::server {
namespace {

void readSwitch(const Json& value, bool& setting) {
  if (value.is_boolean()) setting = value.get<bool>();
}

void readMechanism(const Json& value, Settings& settings) {
  settings.error.clear();
  settings.mechanism = value.is_string() ? mechanismNamed(stringOf(value)) : std::nullopt;
  if (settings.mechanism || value.is_null() || value == "") return;
  constexpr std::size_t kLongest = 40;
  settings.mechanism = Mechanism::Static;
  settings.error = fmt::format(
      R"(The setting dsec.mechanism must be "static", "dynamic", "annotated" or null, not {}.)",
      serialise(value).substr(0, kLongest));
}

}  // namespace

Settings readSettings(const Json& section, Settings base) {
  if (section.contains("mechanism")) readMechanism(valueAt(section, {"mechanism"}), base);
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
