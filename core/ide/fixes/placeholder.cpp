#include "core/ide/fixes/placeholder.h"

namespace dsec::ide::fixes {

std::optional<std::string> plainestValueOf(const TypeTree& type) {
  switch (type.kind) {
    case ShapeKind::Unit: return "()";
    case ShapeKind::Bool: return "false";
    case ShapeKind::Int: return "0";
    case ShapeKind::String: return "\"\"";
    case ShapeKind::List: return "[]";
    case ShapeKind::Tuple: {
      std::string tuple;
      for (const TypeTree& part : type.parts) {
        const std::optional<std::string> value = plainestValueOf(part);
        if (!value) return std::nullopt;
        tuple += (tuple.empty() ? "(" : ", ") + *value;
      }
      return tuple + ")";
    }
    case ShapeKind::Named:
    case ShapeKind::Variable:
    case ShapeKind::Ref:
    case ShapeKind::Arrow: break;
  }
  return std::nullopt;
}

}  // namespace dsec::ide::fixes
