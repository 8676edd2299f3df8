#pragma once

#include <cstddef>
#include <utility>

#include "core/types/typing.h"

namespace dsec {

/// A place where two shapes must be the same. The fields are those of `TypeError::Mismatch`.
struct Agreement {
  Span span;
  ExprId expr = kNone;
  ExprId cause = kNone;
  ShapeId found = kNone;
  ShapeId needed = kNone;
  Need need = Need::Written;
  UseId member = kNone;
};

/// Collects the errors of one declaration while its shapes are inferred.
class ErrorLog {
 public:
  ErrorLog(Typing& typing, Shapes& shapes) : typing_(typing), shapes_(shapes) {}

  void report(Span span, TypeError::What what) {
    constexpr std::size_t kMostErrors = 100;
    const bool isIllTyped = !std::holds_alternative<TypeError::MissingCases>(what);
    typing_.isIllTyped |= isIllTyped;
    if (!isIllTyped || ++count_ <= kMostErrors) typing_.errors.push_back({span, std::move(what)});
  }

  /// Unifies the two shapes, and reports it if that fails.
  bool agree(const Agreement& place) {
    const Shapes::Clash clash = shapes_.unify(place.found, place.needed);
    if (clash == Shapes::Clash::None) return true;
    TypeTreeBuilder trees(shapes_);
    // Unknowns are lettered in the order in which the message shows them.
    if (clash == Shapes::Clash::NotComparable) trees.build(place.found);
    TypeTree needed = trees.build(place.needed);
    report(place.span, TypeError::Mismatch{trees.build(place.found), std::move(needed), place.need,
                                           clash, place.expr, place.cause, place.member});
    return false;
  }

 private:
  Typing& typing_;
  Shapes& shapes_;
  std::size_t count_ = 0;
};

}  // namespace dsec
