#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/types/error_log.h"

namespace dsec {

/// One expression or pattern that names fields of a record.
struct FieldMention {
  enum class Form : std::uint8_t {
    Whole,  ///< `{x = 1, y = 2}`, which must name them all.
    Part,   ///< `r.x`, `{r with x = 1}`, or a pattern.
  };
  Form form = Form::Part;
  Span span;            ///< Of the record.
  ExprId expr = kNone;  ///< The record; none for a pattern.
  ShapeId record = kNone;
  std::vector<UseId> fields;
};

/// Decides which record type each field is of, and notes it in `Typing::members`. Where several
/// types have the fields, the choice waits until the record's type is known:
///
///     map (fun p -> p.x) points    // `points` decides, though `p.x` comes first
class FieldChooser {
 public:
  /// With `repeatsChoices`, what the last check of the declaration chose is chosen again.
  FieldChooser(Typing& typing, Shapes& shapes, ErrorLog& log, bool repeatsChoices);

  /// One shape for each of the fields.
  std::vector<ShapeId> shapesOf(FieldMention mention);

  [[nodiscard]] std::size_t mark() const { return waiting_.size(); }
  /// For the end of a `let` that generalises. What has waited since `mark` and still cannot be
  /// chosen keeps one type, so that a later use can decide it.
  void settleSince(std::size_t mark);
  /// Reports what is still open.
  void finish();

 private:
  using Records = std::vector<const TypeDefinition*>;
  struct Waiting {
    FieldMention mention;
    std::vector<ShapeId> fieldShapes;
    Records candidates;
  };

  bool namesKnownFieldsOnce(const FieldMention& mention);
  [[nodiscard]] std::uint32_t indexIn(const TypeDefinition* record, UseId field) const;
  Records candidatesFor(const FieldMention& mention);
  /// The shapes of the fields, or nothing if there is an error.
  std::vector<ShapeId> choose(const FieldMention& mention, const TypeDefinition& likeliest);
  void requireAllFields(const FieldMention& mention, const TypeDefinition& record);
  void chooseAtLast(const Waiting& waiting);
  void retrySince(std::size_t mark);

  Typing& typing_;
  const Decl& decl_;
  Shapes& shapes_;
  ErrorLog& log_;
  bool repeatsChoices_;
  Budget budget_;
  std::vector<Waiting> waiting_;
};

}  // namespace dsec
