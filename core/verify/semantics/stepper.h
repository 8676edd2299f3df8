#pragma once

// The semantics of the paper's Figure 3, one thread and one reduction at a time. There is no store:
// the caller says what a read finds, and learns what a write leaves.
//
// The constructs that the paper lacks take one step each: an operator, `let`, `match`, and the
// unfolding of `while` into an `if`. Building a tuple or a list, and naming a def, take none.

#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/verify/semantics/admission.h"
#include "core/verify/semantics/program.h"

namespace dsec::verify {

enum class Act : std::uint8_t {
  Finished,
  Refused,  ///< Blocked for good at a spawn.
  Cut,
  Compute,
  Test,
  Read,
  Write,
  Create,
  Spawn,
};

/// What a thread does next.
struct Redex {
  Act act = Act::Finished;
  CodeId code = kNone;
  DomainId domain = 0;
  PolicyId inForce = kNoPolicy;
  Term cell = kNone;        ///< Read, Write. For Create, the new cell while it is still anonymous.
  Term value = kNone;       ///< The last operand. For Test, the answer.
  LevelId level = kPublic;  ///< Of the cell, or of the new thread.

  [[nodiscard]] bool canStep() const { return act >= Act::Compute; }
};

struct Successor {
  Term next = Terms::kDone;
  Term child = Terms::kDone;  ///< The new thread, after a spawn.
};

class Stepper {
 public:
  Stepper(Program& program, Gate& gate) : program_(program), terms_(program.terms), gate_(gate) {}

  Term start(const Program::Thread& thread, DomainId domain);
  Term initialValue(const Program::Var& var);

  /// Valid as long as the stepper.
  const Redex& redex(Term thread);
  /// `input` is the value that a Read finds, or the number that a Create gives its cell.
  Successor step(Term thread, std::uint32_t input);
  /// The cell that a Create makes, under this number.
  Term numbered(Term cell, std::uint32_t number);

 private:
  struct Scope {
    Annotations::Context context = Annotations::kRoot;
    std::vector<std::pair<PatternId, Term>> values;  ///< Sorted by name.

    [[nodiscard]] Term operator[](PatternId name) const;
    void bind(PatternId name, Term value);
  };

  static Scope scopeOf(Annotations::Context context, const std::vector<PatternId>& names,
                       std::span<const Term> values);
  [[nodiscard]] Scope scopeOfFrame(Term frame) const;
  [[nodiscard]] PolicyId policyIn(Term frame) const;
  bool matches(const Decl& decl, PatternId id, Term value, Scope& scope);
  Term valueOf(CodeId id, const Scope& scope, std::uint32_t depth = 0);
  Term valueOfName(const Code& name, const Scope& scope, std::uint32_t depth);
  Term pushFirst(CodeId id, const Scope& scope, Term below);
  Term evaluate(CodeId id, Scope scope, Term frame, DomainId domain);
  Term resume(Term value, Term frame, DomainId domain);
  Term settle(CodeId id, Scope scope, Term value, Term frame, DomainId domain);
  Term enterArm(const Code& code, Scope scope, Term value, Term frame, DomainId domain);
  Redex classify(Term thread);
  Successor reduce(Term thread, std::uint32_t input);

  Program& program_;
  Terms& terms_;
  Gate& gate_;
  std::size_t valueNodes_ = 0;  ///< Built for the current step.
  std::unordered_map<Term, Redex> redexes_;
  std::unordered_map<std::uint64_t, Successor> successors_;
  std::unordered_map<std::uint64_t, Term> defValues_;
};

}  // namespace dsec::verify
