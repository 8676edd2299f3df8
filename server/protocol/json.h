#pragma once

#include <cstddef>
#include <initializer_list>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

namespace dsec::server {

using Json = nlohmann::json;

inline constexpr std::size_t kMaxJsonDepth = 256;

struct ParsedJson {
  Json value;            ///< Discarded if the text is not JSON.
  bool tooDeep = false;  ///< What lay past `kMaxJsonDepth` is left out of `value`.
};

/// Accepts the lone surrogates and stray bytes that editors send, since refusing them would lose an
/// edit. Each becomes a character that takes up as many columns.
ParsedJson parseJson(std::string text);
std::string serialise(const Json& value);
/// A whole result that is serialised already, because as a tree it would take many times the time
/// and memory. Only `Client::reply` takes it, and not as part of another value.
Json verbatim(std::string_view serialised);
/// `text` as a JSON string.
std::string jsonString(std::string_view text);

/// The value at the end of a path of keys; null if it, or any object on the way, is absent.
const Json& valueAt(const Json& root, std::initializer_list<std::string_view> path);
/// Whether `list` is an array that holds `word`.
bool lists(const Json& list, std::string_view word);
/// The string that `value` is; throws, which the client sees as invalid params, if it is not one.
inline const std::string& stringOf(const Json& value) {
  return value.get_ref<const std::string&>();
}

/// An array of what `convert` makes of each item.
template <typename Items, typename Convert>
Json arrayOf(const Items& items, Convert convert) {
  Json::array_t array;
  array.reserve(items.size());
  for (const auto& item : items) array.emplace_back(convert(item));
  return array;
}

}  // namespace dsec::server
