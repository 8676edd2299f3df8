#pragma once

// Declared types, and written types with their names resolved. Nothing here holds a position.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/lattice/bound.h"
#include "core/text/span.h"

namespace dsec {

enum class ShapeKind : std::uint8_t {
  Unit,
  Bool,
  Int,
  String,
  Variable,
  Tuple,
  List,
  Ref,
  Arrow,
  Named,  ///< A record or a variant. Its parts are its arguments.
};

struct TypeDefinition;
struct WrittenType;
using WrittenTypePtr = std::shared_ptr<const WrittenType>;

/// A type as it is written, with aliases expanded. Its parts are those of its shape, in the same
/// order, down to each Variable. What has an error is a Variable too.
struct WrittenType {
  ShapeKind kind = ShapeKind::Variable;
  std::vector<WrittenTypePtr> parts;
  /// Variable. In a `type` declaration: the index of the parameter. Elsewhere: the TypeExprId of
  /// the `'a`. kNone for an error.
  std::uint32_t variable = kNone;
  LevelId level = kNone;                       ///< Ref; kNone for an error.
  std::optional<Bound> bound;                  ///< Arrow; absent for a bare `->`.
  bool hasBrokenBound = false;                 ///< Arrow: `bound` is absent because of an error.
  const TypeDefinition* definition = nullptr;  ///< Named.

  // These follow from the above, and `finished` fills them in.
  std::uint32_t size = 1;  ///< As a tree, though equal parts may share memory.
  std::uint32_t depth = 1;
  bool hasVariables = false;

  bool operator==(const WrittenType& other) const;
};

/// Throws TooLarge.
WrittenTypePtr finished(WrittenType type);
/// Puts `arguments` in place of the parameters. Throws TooLarge.
WrittenTypePtr substituted(const WrittenTypePtr& type,
                           const std::vector<WrittenTypePtr>& arguments);

/// A record or a variant. It never changes and lives as long as its workspace, so two types are the
/// same if their addresses are. Editing the declaration makes a new definition.
struct TypeDefinition {
  struct Member {
    std::string name;
    /// Null for a constructor with no payload. Each arrow in it is a bound, also a bare `->`.
    WrittenTypePtr type;
  };

  FileId file = kNone;
  std::string name;
  bool isRecord = false;
  std::uint32_t parameterCount = 0;
  std::vector<Member> members;  ///< In the order declared.

  /// The types that it is recursive with, itself among them, by name. All have the same number of
  /// parameters, and pass them on to each other unchanged.
  std::shared_ptr<const std::vector<const TypeDefinition*>> group;
  bool isRecursive = false;
  /// In a member, however deep, whatever its arguments are.
  bool holdsFunction = false;
  bool holdsCell = false;
};

/// A constructor or a field.
struct MemberRef {
  const TypeDefinition* definition = nullptr;  ///< Null where it is not known.
  std::uint32_t index = kNone;

  [[nodiscard]] const TypeDefinition::Member& member() const { return definition->members[index]; }
  bool operator==(const MemberRef&) const = default;
};

}  // namespace dsec
