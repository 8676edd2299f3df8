#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

struct SemanticToken {
  enum class Type : std::uint8_t {
    Principal,
    Level,
    Policy,
    Domain,
    Thread,
    Function,
    Variable,
    Parameter,
    TypeName,
    TypeVariable,
    Keyword,
    Operator,
    Number,
    String,
    Comment,
    Field,
    Constructor = Principal,  ///< Editors know both as members of an enum.
  };
  /// Bits of `modifiers`.
  enum Modifier : std::uint8_t {
    kDeclaration = 1U << 0U,
    kReadonly = 1U << 1U,       ///< Any variable but a `var`.
    kModification = 1U << 2U,   ///< Left of `:=`.
    kDocumentation = 1U << 3U,  ///< A `///` comment.
    kConfidential =
        1U << 4U,  ///< A var whose level is not `public`; a local that carries a secret.
    kDeclassified = 1U << 5U,  ///< Written in the body of a `flow`, and in its thread.
  };

  Range range;  ///< Within one line.
  Type type = Type::Variable;
  std::uint8_t modifiers = 0;
};

/// By `Type`. The first five take names that every theme colours, since few know any others.
inline constexpr std::array<std::string_view, 16> kSemanticTypeNames = {
    "enumMember", "enum",      "macro",   "namespace",     "event",   "function",
    "variable",   "parameter", "type",    "typeParameter", "keyword", "operator",
    "number",     "string",    "comment", "property"};
/// By bit.
inline constexpr std::array<std::string_view, 6> kSemanticModifierNames = {
    "declaration", "readonly", "modification", "documentation", "confidential", "declassified"};

/// In source order: of the whole file, or those that overlap `range`, at a cost that is its own.
std::vector<SemanticToken> semanticTokens(const Workspace& workspace, FileId file,
                                          std::optional<Range> range = std::nullopt,
                                          const StopRequested& stop = {});

}  // namespace dsec::ide
