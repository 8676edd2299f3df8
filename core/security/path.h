#pragma once

#include <cstdint>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/security/detail.h"
#include "core/text/id.h"

namespace dsec {

/// One step into a value. A closure counts as a record of the names that it captures.
class Label {
 public:
  enum class Kind : std::uint8_t {
    Component,  ///< Of a tuple, by index.
    Element,    ///< Any element of a list.
    Member,     ///< A field, or a constructor's payload.
    Captured,   ///< What a closure holds under one name.
    Code,       ///< What decides which functions a closure holds.
  };

  static constexpr Label component(std::uint32_t index) { return {Kind::Component, index}; }
  static constexpr Label element() { return {Kind::Element, 0}; }
  static constexpr Label code() { return {Kind::Code, 0}; }
  /// Names are hashed, so that a summary survives edits. A collision can only merge two parts.
  static Label member(std::string_view name);
  /// `earlier` is the number of binders of that name before this one.
  static Label captured(std::string_view name, std::uint32_t earlier);
  static constexpr Label fromBits(std::uint32_t bits) { return Label(bits); }

  [[nodiscard]] Kind kind() const { return static_cast<Kind>(bits_ & ((1U << kKindBits) - 1)); }
  [[nodiscard]] std::uint32_t index() const { return bits_ >> kKindBits; }
  [[nodiscard]] std::uint32_t bits() const { return bits_; }
  bool operator==(const Label&) const = default;

 private:
  static constexpr std::uint32_t kKindBits = 3;

  constexpr explicit Label(std::uint32_t bits) : bits_(bits) {}
  constexpr Label(Kind kind, std::uint32_t id)
      : bits_(id << kKindBits | static_cast<std::uint32_t>(kind)) {}

  std::uint32_t bits_;
};

/// A part of a value: the labels that lead to it, from the outside in.
using PathId = Id<struct PathTag>;
inline constexpr PathId kWholeValue = 0;

/// Interns paths. Their length is bounded, so that recursion cannot invent parts for ever.
class Paths {
 public:
  /// A path that would be too long is cut, and then names a larger part than was asked for.
  struct Joined {
    PathId path;
    bool isCut = false;
  };

  PathId of(Label label) { return prepend(label, kWholeValue); }
  /// Only `inner` is ever cut.
  Joined join(PathId outer, PathId inner, Detail detail);
  [[nodiscard]] bool fits(PathId path, Detail detail) const;
  [[nodiscard]] Label first(PathId path) const { return entries_[path].first; }
  [[nodiscard]] PathId rest(PathId path) const { return entries_[path].rest; }
  [[nodiscard]] std::vector<Label> labelsOf(PathId path) const;
  /// A hash of the labels alone, which does not depend on the history of ids.
  [[nodiscard]] std::uint64_t fingerprint(PathId path) const { return entries_[path].fingerprint; }

 private:
  struct Entry {
    Label first = Label::element();
    PathId rest;
    std::uint8_t length = 0;
    std::uint8_t closures = 0;
    std::uint64_t fingerprint = 0;
  };

  PathId prepend(Label label, PathId path);
  PathId concatenate(PathId outer, PathId inner);
  PathId prefix(PathId path, std::uint32_t labels, std::uint32_t closures);

  std::vector<Entry> entries_{Entry()};
  std::unordered_map<std::uint64_t, PathId> ids_;
};

}  // namespace dsec
