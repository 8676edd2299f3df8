#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/query/secrets.h"
#include "core/security/path.h"
#include "core/types/typing.h"

namespace dsec {

/// Gives the checker's paths, whose labels are hashes, the names that one declaration knows.
class PartNamer {
 public:
  PartNamer(const Paths& paths, const Shapes& shapes, const Typing& typing);

  /// Nothing for a path that only the checker has a use for.
  [[nodiscard]] std::optional<ValuePart> partAt(PathId path) const;
  /// Follows `path` through the pattern as far as that takes the value apart.
  [[nodiscard]] std::optional<ParameterPart> parameterAt(PatternId pattern, PathId path) const;

 private:
  void learnTypesIn(const Shapes& shapes, ShapeId root);
  void learn(const TypeDefinition& definition);
  [[nodiscard]] std::optional<ValuePart> partAt(std::span<const Label> labels) const;
  /// kNone if the pattern has none for that part.
  [[nodiscard]] PatternId patternFor(PatternId whole, Label label) const;

  const Paths& paths_;
  const Decl& decl_;
  std::unordered_map<std::uint32_t, PartStep> named_;  ///< By the bits of the label.
  std::set<ShapeId> seenShapes_;
  std::set<const TypeDefinition*> seenTypes_;
};

}  // namespace dsec
