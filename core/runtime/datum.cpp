#include "core/runtime/datum.h"

#include <string_view>

#include "core/text/printable.h"

namespace dsec::runtime {
namespace {

void appendQuoted(std::string_view text, std::string& out) {
  constexpr std::string_view kEscaped = "\"\\\n\t";
  constexpr std::string_view kEscapes = "\"\\nt";
  std::string escaped;
  for (const char each : text) {
    const std::size_t index = kEscaped.find(each);
    if (index != std::string_view::npos) escaped += '\\';
    escaped += index == std::string_view::npos ? each : kEscapes[index];
  }
  out += '"' + printable(escaped) + '"';
}

void appendDatum(const Datum& datum, std::string& out);

void appendVariant(const Datum& variant, std::string& out) {
  out += variant.text;
  if (variant.parts.empty()) return;
  const Datum& payload = variant.parts.front();
  const bool needsParentheses =
      payload.number < 0 || (payload.kind == Datum::Kind::Variant && !payload.parts.empty());
  out += needsParentheses ? " (" : " ";
  appendDatum(payload, out);
  if (needsParentheses) out += ')';
}

void appendDatum(const Datum& datum, std::string& out) {
  const auto parts = [&](std::string_view open, std::string_view close) {
    out += open;
    for (std::size_t index = 0; index < datum.parts.size(); ++index) {
      if (index > 0) out += ", ";
      if (index < datum.fields.size()) out += datum.fields[index] + " = ";
      appendDatum(datum.parts[index], out);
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
    case Datum::Kind::Record: parts("{", "}"); break;
    case Datum::Kind::Variant: appendVariant(datum, out); break;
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
