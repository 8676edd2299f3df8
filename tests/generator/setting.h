#pragma once

#include <string>
#include <vector>

#include "tests/generator/choices.h"
#include "tests/generator/declared_type.h"
#include "tests/generator/generator.h"
#include "tests/generator/sketch.h"

namespace dsec::test {

/// Picks levels, policies, domains and types. Most programs keep to one secret level and the policy
/// that releases it, because there the rules interact most often.
class Setting {
 public:
  Setting(Choices& choices, const GeneratorOptions& options);

  /// What every program starts with.
  [[nodiscard]] std::string declarations() const;
  /// Of the types and aliases, which a program has only if it names them.
  [[nodiscard]] std::vector<SpareDeclaration> typeDeclarations() const;
  [[nodiscard]] bool isWide() const { return wide_; }
  /// `type` is a declared one. Its arguments stand in the members of the result.
  [[nodiscard]] DeclaredType definitionOf(const SketchType& type) const;
  /// Whether `type` is of one of `kinds`, or has a part or member that is.
  [[nodiscard]] bool holds(const SketchType& type,
                           const std::vector<SketchType::Kind>& kinds) const;

  std::string level();
  std::string policy();
  /// As in "lax @ High".
  std::string place();
  SketchType type(int depth = 1);
  SketchType functionType(int depth = 1);
  SketchType declaredType(int depth = 1);
  /// The same type, with random bounds on its arrows, and at times by an alias.
  SketchType bounded(SketchType type);

 private:
  std::string bound();
  void declareTypes();

  Choices& choices_;
  bool firstOrder_;
  bool wide_;
  unsigned dataWeight_;
  unsigned functionWeight_;
  unsigned secretPositionPercent_;
  unsigned declaredWeight_;
  std::vector<DeclaredType> declared_;
  std::string actionBound_;
};

}  // namespace dsec::test
