#pragma once

#include <map>
#include <span>
#include <vector>

#include "core/security/scheme.h"

namespace dsec {

/// A type laid out in slots, with a placeholder seeded in each input. Once the scope is solved, the
/// scheme can be read off it.
class Outline {
 public:
  /// Lets the members of a recursive group use one placeholder for inputs of one shape.
  using SharedInputs = std::map<std::pair<ShapeId, std::uint32_t>, PlaceholderId>;

  Outline(EffectTypes& types, TypeId type, ShapeId shape, SharedInputs* shared = nullptr);

  [[nodiscard]] EffectScheme localScheme(const EffectTypes& types) const;
  /// Its entries have no sites, and an order that does not depend on the code's.
  [[nodiscard]] Scheme globalScheme(const EffectTypes& types) const;
  /// kNone unless the placeholder is one of this type's inputs.
  [[nodiscard]] std::uint32_t slotOf(PlaceholderId placeholder) const;
  [[nodiscard]] bool hasInputs() const { return !inputs_.empty(); }

 private:
  struct Layout;
  struct Output {
    std::uint32_t slot;
    NodeId node;
    bool isInput = false;
  };

  void lay(Layout& layout, TypeId type, ShapeId shape, bool isInput, bool isOutput);
  template <typename Rename>
  void collect(const EffectTypes& types, Output output, EffectScheme& scheme, Rename rename) const;

  [[nodiscard]] std::uint32_t slotOfVariable(ShapeId variable) const;

  ShapeId shape_;
  std::vector<std::pair<ShapeId, std::uint32_t>> variables_;  ///< Sorted, with a slot of each.
  std::vector<EffectScheme::Part> parts_;
  std::vector<Output> outputs_;
  std::vector<std::pair<PlaceholderId, std::uint32_t>> inputs_;  ///< Sorted.
};

}  // namespace dsec
