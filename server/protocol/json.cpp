#include "server/protocol/json.h"

#include <algorithm>
#include <charconv>

#include "core/text/utf8.h"

namespace dsec::server {
namespace {

/// Mends JSON text in place, where the parser would refuse it or recurse without bound.
class JsonMender {
 public:
  explicit JsonMender(std::string& text) : text_(text) {}

  /// False if something was too deep; it is then overwritten with a number.
  bool mend() {
    std::size_t depth = 0;
    std::size_t deepStart = 0;
    bool fits = true;
    while (at_ < text_.size()) {
      const char byte = text_[at_++];
      if (byte == '"') {
        mendString();
      } else if ((byte == '[' || byte == '{') && ++depth == kMaxJsonDepth + 1) {
        deepStart = at_ - 1;
        fits = false;
      } else if ((byte == ']' || byte == '}') && depth > 0 && --depth == kMaxJsonDepth) {
        std::fill_n(&text_[deepStart], at_ - deepStart, ' ');
        text_[deepStart] = '0';
      }
    }
    if (depth > kMaxJsonDepth) text_.resize(deepStart);
    return fits;
  }

 private:
  static constexpr std::size_t kEscapeBytes = 6;
  static constexpr unsigned kHighSurrogates = 0xD800;
  static constexpr unsigned kLowSurrogates = 0xDC00;

  void mendString() {
    while (at_ < text_.size() && text_[at_] != '"') {
      if (text_[at_] == '\\') {
        mendEscape();
      } else if (!isAscii(text_[at_])) {
        mendCharacter();
      } else {
        ++at_;
      }
    }
    ++at_;
  }

  /// The block of 1,024 code units in which the `\u` escape at `offset` lies, or 0.
  [[nodiscard]] unsigned escapedBlock(std::size_t offset) const {
    if (offset + kEscapeBytes > text_.size() || text_[offset] != '\\' || text_[offset + 1] != 'u') {
      return 0;
    }
    unsigned unit = 0;
    std::from_chars(&text_[offset + 2], &text_[offset + kEscapeBytes], unit, 16);
    return unit & 0xFC00U;
  }

  void mendEscape() {
    const unsigned block = escapedBlock(at_);
    if (block == kHighSurrogates && escapedBlock(at_ + kEscapeBytes) == kLowSurrogates) {
      at_ += kEscapeBytes;
    } else if (block == kHighSurrogates || block == kLowSurrogates) {
      overwrite("\\ufffd");
    }
    at_ += 2;
  }

  void mendCharacter() {
    const std::string_view rest = std::string_view(text_).substr(at_);
    if (const CodePoint character = codePointAt(text_, at_); character.valid) {
      at_ += character.size;
      return;
    }
    const bool surrogate = rest.size() >= 3 && rest[0] == '\xED' && isContinuationByte(rest[1]) &&
                           isContinuationByte(rest[2]);
    overwrite(surrogate ? "\xEF\xBF\xBD" : "?");
  }

  void overwrite(std::string_view bytes) { bytes.copy(&text_[at_], bytes.size()); }

  std::string& text_;
  std::size_t at_ = 0;
};

}  // namespace

ParsedJson parseJson(std::string text) {
  const bool fits = JsonMender(text).mend();
  return {Json::parse(text, nullptr, /*allow_exceptions=*/false), !fits};
}

Json verbatim(std::string_view serialised) {
  return Json::binary({serialised.begin(), serialised.end()});
}

std::string jsonString(std::string_view text) {
  const bool isPlain = std::all_of(text.begin(), text.end(), [](char byte) {
    return byte >= ' ' && byte <= '~' && byte != '"' && byte != '\\';
  });
  return isPlain ? ('"' + std::string(text) + '"') : serialise(text);
}

std::string serialise(const Json& value) {
  return value.dump(-1, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace);
}

const Json& valueAt(const Json& root, std::initializer_list<std::string_view> path) {
  static const Json kAbsent;
  const Json* value = &root;
  for (const std::string_view key : path) {
    const auto found = value->find(key);
    if (found == value->end()) return kAbsent;
    value = &*found;
  }
  return *value;
}

bool lists(const Json& list, std::string_view word) {
  return list.is_array() && std::any_of(list.begin(), list.end(), [&](const Json& item) {
           return item.is_string() && stringOf(item) == word;
         });
}

}  // namespace dsec::server
