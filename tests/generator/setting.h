#pragma once

#include <string>

#include "tests/generator/choices.h"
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
  [[nodiscard]] bool isWide() const { return wide_; }

  std::string level();
  std::string policy();
  /// As in "lax @ High".
  std::string place();
  SketchType type(int depth = 1);
  SketchType functionType(int depth = 1);
  /// The same type, with random bounds on its arrows.
  SketchType bounded(SketchType type);

 private:
  std::string bound();

  Choices& choices_;
  bool firstOrder_;
  bool wide_;
  unsigned dataWeight_;
  unsigned functionWeight_;
  unsigned secretPositionPercent_;
};

}  // namespace dsec::test
