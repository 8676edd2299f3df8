#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "core/verify/semantics/program.h"

namespace dsec::verify {

/// Strips from a value all that an observer cannot see. The paper compares values as terms, so two
/// functions are equal if their text is, with their free names replaced, wherever each was written.
class Eraser {
 public:
  explicit Eraser(Program& program) : program_(program), terms_(program.terms) {}

  Term operator()(Term value) { return eraseValue(value, 0); }

 private:
  struct Closure {
    const Code& fun;
    std::span<const Term> captured;
    std::vector<PatternId> binders;
  };

  Term eraseValue(Term value, std::uint32_t depth);
  Term eraseCode(const Code& code, Closure& closure, std::uint32_t depth);
  Term eraseName(PatternId name, const Closure& closure, std::uint32_t depth);
  Term erasePattern(const Decl& decl, PatternId id);

  Program& program_;
  Terms& terms_;
  std::unordered_map<Term, Term> erased_;
};

}  // namespace dsec::verify
