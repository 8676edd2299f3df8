#include "core/runtime/datum.h"

#include <fmt/core.h>

#include <string_view>

namespace dsec::runtime {
namespace {

/// The character at the start of `text`, if it could move a terminal's cursor or reorder its text.
struct ControlCharacter {
  std::uint32_t codePoint = 0;
  std::size_t bytes = 0;  ///< 0 for any other character.
};

ControlCharacter controlCharacterAt(std::string_view text) {
  const auto byte = [text](std::size_t index) -> std::uint32_t {
    return index < text.size() ? static_cast<unsigned char>(text[index]) : 0;
  };
  if (byte(0) < 0x20 || byte(0) == 0x7F) return {byte(0), 1};
  if (byte(0) == 0xC2 && byte(1) < 0xA0) return {byte(1), 2};
  if (byte(0) != 0xE2) return {};
  const std::uint32_t code = 0x2000U | (byte(1) & 0x3FU) << 6U | (byte(2) & 0x3FU);
  const bool reorders = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return {code, reorders ? 3U : 0U};
}

void appendQuoted(std::string_view text, std::string& out) {
  constexpr std::string_view kEscaped = "\"\\\n\t";
  constexpr std::string_view kEscapes = "\"\\nt";
  out += '"';
  while (!text.empty()) {
    std::size_t taken = 1;
    if (const std::size_t index = kEscaped.find(text[0]); index != std::string_view::npos) {
      out += {'\\', kEscapes[index]};
    } else if (const ControlCharacter control = controlCharacterAt(text); control.bytes > 0) {
      out += fmt::format("\\u{{{:x}}}", control.codePoint);
      taken = control.bytes;
    } else {
      out += text[0];
    }
    text.remove_prefix(taken);
  }
  out += '"';
}

void appendDatum(const Datum& datum, std::string& out) {
  const auto parts = [&](std::string_view open, std::string_view close) {
    out += open;
    for (const Datum& part : datum.parts) {
      if (&part != datum.parts.data()) out += ", ";
      appendDatum(part, out);
    }
    out += close;
  };
  switch (datum.kind) {
    case Datum::Kind::Unit: out += "()"; break;
    case Datum::Kind::Bool: out += datum.number != 0 ? "true" : "false"; break;
    case Datum::Kind::Int: out += std::to_string(datum.number); break;
    case Datum::Kind::String: appendQuoted(datum.text, out); break;
    case Datum::Kind::Tuple: parts("(", ")"); break;
    case Datum::Kind::List: parts("[", "]"); break;
    case Datum::Kind::Cell: parts("<ref ", ">"); break;
    case Datum::Kind::Function: out += "<fun>"; break;
    case Datum::Kind::Omitted:
      if (!datum.text.empty()) appendQuoted(datum.text, out);
      out += "...";
      break;
  }
}

}  // namespace

std::string show(const Datum& datum) {
  std::string text;
  appendDatum(datum, text);
  return text;
}

}  // namespace dsec::runtime
