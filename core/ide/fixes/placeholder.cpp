#include "core/ide/fixes/placeholder.h"

#include <algorithm>
#include <vector>

namespace dsec::ide::fixes {
namespace {

using MaybeCode = std::optional<std::string>;

class ValueWriter {
 public:
  MaybeCode of(const TypeTree& type) { return compose(type.kind, type.definition, partsOf(type)); }

  std::vector<MaybeCode> partsOf(const TypeTree& type) {
    std::vector<MaybeCode> parts;
    for (const TypeTree& part : type.parts) parts.push_back(of(part));
    return parts;
  }

  /// `arguments` has a value for each parameter of the declaration that `type` is written in.
  MaybeCode of(const WrittenType& type, const std::vector<MaybeCode>& arguments) {
    if (type.kind == ShapeKind::Variable) {
      return type.variable < arguments.size() ? arguments[type.variable] : std::nullopt;
    }
    if (++visited_ > kMostVisited) return std::nullopt;
    std::vector<MaybeCode> parts;
    if (type.kind != ShapeKind::List) {
      for (const WrittenTypePtr& part : type.parts) parts.push_back(of(*part, arguments));
    }
    return compose(type.kind, type.definition, parts);
  }

 private:
  /// Ends the search in a type that is recursive, or too large to write out.
  static constexpr std::size_t kMostVisited = 200;

  MaybeCode compose(ShapeKind kind, const TypeDefinition* definition,
                    const std::vector<MaybeCode>& parts) {
    switch (kind) {
      case ShapeKind::Unit: return "()";
      case ShapeKind::Bool: return "false";
      case ShapeKind::Int: return "0";
      case ShapeKind::String: return "\"\"";
      case ShapeKind::List: return "[]";
      case ShapeKind::Tuple: return joined("(", parts, ")");
      case ShapeKind::Arrow: return joined("(fun _ -> ", {parts.back()}, ")");
      case ShapeKind::Named:
        return definition->isRecord ? record(*definition, parts) : variant(*definition, parts);
      case ShapeKind::Variable:
      case ShapeKind::Ref: break;
    }
    return std::nullopt;
  }

  MaybeCode record(const TypeDefinition& definition, const std::vector<MaybeCode>& arguments) {
    std::vector<MaybeCode> fields;
    for (const TypeDefinition::Member& field : definition.members) {
      fields.push_back(joined(field.name + " = ", {of(*field.type, arguments)}, ""));
    }
    return joined("{", fields, "}");
  }

  MaybeCode variant(const TypeDefinition& definition, const std::vector<MaybeCode>& arguments) {
    const std::vector<TypeDefinition::Member>& members = definition.members;
    const auto bare =
        std::find_if(members.begin(), members.end(), [](const auto& each) { return !each.type; });
    if (bare != members.end()) return bare->name;
    for (const TypeDefinition::Member& member : members) {
      if (const MaybeCode payload = of(*member.type, arguments)) {
        const bool isApplied = payload->find(' ') != std::string::npos &&
                               !payload->starts_with('(') && !payload->starts_with('{');
        return member.name + " " + (isApplied ? "(" + *payload + ")" : *payload);
      }
    }
    return std::nullopt;
  }

  static MaybeCode joined(std::string text, const std::vector<MaybeCode>& parts,
                          const char* closing) {
    for (const MaybeCode& part : parts) {
      if (!part) return std::nullopt;
      text += (&part == parts.data() ? "" : ", ") + *part;
    }
    return text + closing;
  }

  std::size_t visited_ = 0;
};

}  // namespace

MaybeCode plainestValueOf(const TypeTree& type) { return ValueWriter().of(type); }

MaybeCode plainestValueOfField(const TypeTree& record, std::string_view field) {
  ValueWriter writer;
  for (const TypeDefinition::Member& member : record.definition->members) {
    if (member.name == field) return writer.of(*member.type, writer.partsOf(record));
  }
  return std::nullopt;
}

}  // namespace dsec::ide::fixes
