#pragma once

#include <functional>
#include <string>
#include <unordered_map>

#include "core/types/shapes.h"

namespace dsec {

using LevelNamer = std::function<std::string(LevelId)>;

/// Writes shapes in source syntax. One printer gives each unknown one name.
class ShapePrinter {
 public:
  /// Follows the printer through a type that parallels the shape, to supply its arrows.
  struct Arrows {
    std::function<std::uint32_t(std::uint32_t type, std::uint32_t index)> partOf;
    std::function<std::string(std::uint32_t type)> arrowOf;
  };

  ShapePrinter(const Shapes& shapes, LevelNamer levelName, Arrows arrows = {});

  /// What would be too long to read is cut short with `…`.
  std::string show(ShapeId shape, std::uint32_t type = kNone);
  std::string showLevel(CellLevelId level);

 private:
  enum class Place : std::uint8_t { Anywhere, BeforeArrow, Operand };

  void print(ShapeId shape, std::uint32_t type, Place place);
  void printNamed(ShapeId shape, std::uint32_t type);
  void printPart(ShapeId shape, std::uint32_t type, std::uint32_t index, Place place);

  const Shapes& shapes_;
  LevelNamer levelName_;
  Arrows arrows_;
  std::unordered_map<ShapeId, std::size_t> variables_;
  std::unordered_map<CellLevelId, std::size_t> levels_;
  std::string text_;
  std::size_t partsLeft_ = 0;
};

}  // namespace dsec
