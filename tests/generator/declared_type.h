#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "tests/generator/sketch.h"

namespace dsec::test {

/// A declaration that a program gets only if its text has one of the names.
struct SpareDeclaration {
  std::vector<std::string> names;
  std::string text;
};

inline constexpr const char* kImportOfLibrary = "import std\n";

/// A record or a variant. A value made of first members alone is finite.
struct DeclaredType {
  struct Member {
    std::string name;
    std::optional<SketchType> type;
  };

  std::string name;
  std::size_t parameters = 0;  ///< They are `'a` and `'b`.
  bool isRecord = false;
  std::vector<Member> members;
  bool isRecursive = false;  ///< Then it holds no cell and no function but through its arguments.

  /// With `arguments` in place of the parameters.
  [[nodiscard]] DeclaredType with(const std::vector<SketchType>& arguments) const;
  [[nodiscard]] SpareDeclaration declaration() const;
};

/// One type for each way in which a declaration can use its parameters.
std::vector<DeclaredType> genericTypes(const std::string& cellLevel, const std::string& bound);

}  // namespace dsec::test
