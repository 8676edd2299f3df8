#include "tests/generator/sketch.h"

#include <algorithm>

namespace dsec::test {

bool SketchType::hasOpenLevel() const {
  return (is(Kind::Ref) && label.empty()) ||
         std::any_of(parts.begin(), parts.end(),
                     [](const SketchType& part) { return part.hasOpenLevel(); });
}

bool SketchType::fits(const SketchType& wanted) const {
  if (kind != wanted.kind) return false;
  if (is(Kind::Ref) && !wanted.label.empty() && label != wanted.label) return false;
  if (is(Kind::Declared) && label != wanted.label) return false;
  return std::equal(parts.begin(), parts.end(), wanted.parts.begin(),
                    [](const SketchType& own, const SketchType& other) { return own.fits(other); });
}

std::string SketchType::text() const {
  const auto part = [&](std::size_t index) {
    return parts[index].parts.empty() ? parts[index].text() : "(" + parts[index].text() + ")";
  };
  if (!alias.empty()) return alias;
  switch (kind) {
    case Kind::Unit: return "unit";
    case Kind::Bool: return "bool";
    case Kind::Int: return "int";
    case Kind::String: return "string";
    case Kind::Pair: return part(0) + " * " + part(1);
    case Kind::List: return part(0) + " list";
    case Kind::Ref: return part(0) + " ref @ " + label;
    case Kind::Arrow: return part(0) + (label.empty() ? " -> " : " -[" + label + "]-> ") + part(1);
    case Kind::Declared:
    case Kind::Parameter: break;
  }
  if (parts.empty()) return label;
  return (parts.size() == 1 ? part(0) : "(" + part(0) + ", " + part(1) + ")") + " " + label;
}

std::string joined(std::initializer_list<std::string> parts) {
  std::string text;
  for (const std::string& part : parts) text += part;
  return text;
}

}  // namespace dsec::test
