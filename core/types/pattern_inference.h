#pragma once

#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/types/fields.h"

namespace dsec {

/// The shapes of one declaration's patterns, and of the types that are written in it.
class PatternInference {
 public:
  PatternInference(Typing& typing, Shapes& shapes, ErrorLog& log, FieldChooser& fields,
                   bool isFragment);

  ShapeId written(TypeExprId id);
  /// Notes which constructor `use` is, and gives a new instance of its type. kNone if it is none.
  ShapeId variantOf(UseId use);

  /// For a `let` or a parameter, which must match every value.
  void bindAlone(PatternId pattern, ShapeId value);
  void bindArms(ExprId match, ShapeId subject);
  /// Of a pattern and of all its parts.
  [[nodiscard]] std::vector<ShapeId> shapesIn(PatternId pattern) const;

  /// Reports misspelt constructors and incomplete matches, for which all types must be known.
  void finish();

 private:
  struct Cases {
    std::vector<PatternId> patterns;
    Span span;
    ExprId match = kNone;
  };

  ShapeId writtenVariable(Span span);
  ShapeId writtenName(const TypeExpr& type, const std::vector<ShapeId>& arguments);
  /// False if the pattern cannot match such a value.
  bool bind(PatternId id, ShapeId value);
  bool bindParts(const Pattern& pattern, const std::vector<ShapeId>& values);
  bool bindConstructor(const Pattern& pattern, ShapeId value);
  bool bindRecord(const Pattern& pattern, ShapeId value);

  Typing& typing_;
  const Decl& decl_;
  Shapes& shapes_;
  ErrorLog& log_;
  FieldChooser& fields_;
  bool isFragment_;
  std::unordered_map<std::string_view, ShapeId> writtenVariables_;
  std::vector<PatternId> capitalised_;
  std::vector<Cases> mustBeComplete_;
};

}  // namespace dsec
