#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/verify/semantics/cell_types.h"

namespace dsec::verify {

/// Strips from a value all that an observer cannot see. The paper compares values as terms, so two
/// functions are equal if their text is, with their free names replaced, wherever each was written.
class Eraser {
 public:
  Eraser(Program& program, CellTypes& cellTypes)
      : program_(program), terms_(program.terms), cellTypes_(cellTypes) {}

  Term operator()(Term value) { return eraseValue(value, 0); }

 private:
  struct Closure {
    ir::NodeId fun;
    std::span<const Term> captured;
    std::vector<ir::Name> binders;
  };

  Term eraseValue(Term value, std::uint32_t depth);
  Term eraseCode(ir::NodeId id, Closure& closure, std::uint32_t depth);
  std::vector<Term> eraseParts(const ir::Node& node, Closure& closure, std::uint32_t depth);
  Term eraseName(ir::Name name, const Closure& closure, std::uint32_t depth);
  Term erasePattern(const ir::Pattern& pattern);
  void addSlots(const std::vector<std::uint32_t>& slots, std::vector<Term>& parts);

  Program& program_;
  Terms& terms_;
  CellTypes& cellTypes_;
  std::unordered_map<Term, Term> erased_;
};

}  // namespace dsec::verify
