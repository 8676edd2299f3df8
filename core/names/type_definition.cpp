#include "core/names/type_definition.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/names/limits.h"
#include "core/syntax/ast.h"

namespace dsec {

bool WrittenType::operator==(const WrittenType& other) const {
  const auto own = [](const WrittenType& type) {
    return std::tie(type.kind, type.variable, type.level, type.bound, type.hasBrokenBound,
                    type.definition);
  };
  return own(*this) == own(other) &&
         std::equal(parts.begin(), parts.end(), other.parts.begin(), other.parts.end(),
                    [](const WrittenTypePtr& left, const WrittenTypePtr& right) {
                      return left == right || *left == *right;
                    });
}

WrittenTypePtr finished(WrittenType type) {
  type.size = type.depth = 1;
  type.hasVariables = type.kind == ShapeKind::Variable;
  for (const WrittenTypePtr& part : type.parts) {
    type.size += part->size;
    type.depth = std::max(type.depth, part->depth + 1);
    type.hasVariables |= part->hasVariables;
    if (type.size > kMaxTypeSize || type.depth > 2 * kMaxNesting) throw TooLarge("type");
  }
  return std::make_shared<const WrittenType>(std::move(type));
}

WrittenTypePtr substituted(const WrittenTypePtr& type,
                           const std::vector<WrittenTypePtr>& arguments) {
  if (!type->hasVariables) return type;
  if (type->kind == ShapeKind::Variable) {
    return type->variable < arguments.size() ? arguments[type->variable] : type;
  }
  WrittenType copy = *type;
  for (WrittenTypePtr& part : copy.parts) part = substituted(part, arguments);
  return finished(std::move(copy));
}

}  // namespace dsec
