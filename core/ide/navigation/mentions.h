#pragma once

// Where names stand, and what they refer to. A name that recovery from a syntax error left out of
// the tree counts too, so that a rename does not pass it by.

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

/// One name in the text of a declaration.
struct Mention {
  enum class Kind : std::uint8_t {
    Declared,  ///< `id` is the index in `Decl::names`.
    Global,    ///< A use of a top-level name, which may be unknown. `id` is the use, or kNone.
    Binding,   ///< `id` is the Name pattern.
    Local,     ///< `id` is the Name pattern that binds it.
    TypeVariable,
  };
  enum class Access : std::uint8_t { None, Read, Write };

  Span span;
  Kind kind = Kind::Global;
  std::uint32_t id = kNone;
  Role role = Role::Value;
  Access access = Access::None;  ///< Directly under `!`, or left of `:=`.
  ExprId expr = kNone;           ///< Where the name is an expression, or starts one.
  /// In the pattern `{owner}`, the one name is a Binding and then a Global for the field.
  bool isShorthand = false;
};

/// In source order.
std::vector<Mention> mentionsIn(const Decl& decl);
/// What a Declared or Global mention in `ref` means, if that is known.
std::optional<Symbol> symbolOf(const Workspace& workspace, DeclRef ref, const Mention& mention);

/// What a name refers to. Valid until the workspace changes.
struct Referent {
  enum class Kind : std::uint8_t { TopLevel, Unknown, Local, TypeVariable };
  Kind kind = Kind::Unknown;
  DeclRef asked;  ///< The declaration in which the name stands, at `span`.
  Span span;
  std::string_view name;
  Namespace space = Namespace::Values;
  Symbol symbol;            ///< TopLevel.
  PatternId local = kNone;  ///< Local.
};

std::optional<Referent> referentAt(const Workspace& workspace, FileId file, Position position);

struct Occurrence {
  DeclRef decl;
  Mention mention;
  bool introduces = false;  ///< The declaration, the binding, or a type variable's first mention.
};

/// In the file of the name, in source order, at a cost that does not grow with the file. Unknown
/// and dropped names are certain to be found only in the name's own declaration.
std::vector<Occurrence> nearbyOccurrences(const Workspace& workspace, const Referent& referent,
                                          const StopRequested& stop = {});
/// In all known files, by path and then in source order.
std::vector<Occurrence> allOccurrences(const Workspace& workspace, const Referent& referent,
                                       const StopRequested& stop = {});

/// The files that see the names of `file`: itself and those that import it, by path.
std::vector<FileId> filesThatSee(const Workspace& workspace, FileId file);

/// The import whose `std`, or path with its quotes, touches the position.
std::optional<DeclRef> importAt(const Workspace& workspace, FileId file, Position position);

}  // namespace dsec::ide
