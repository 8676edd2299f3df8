#pragma once

#include <string>

#include "core/verify/semantics/machine.h"
#include "core/verify/verify.h"

namespace dsec::verify {

/// Puts values and steps into words.
class Narrator {
 public:
  Narrator(Machine& machine, FileId root) : machine_(machine), root_(root) {}

  /// In source syntax where there is any; a large value is shortened.
  [[nodiscard]] std::string value(Term term) const;
  [[nodiscard]] std::string level(LevelId id) const;
  [[nodiscard]] std::string policy(PolicyId id) const;

  /// "line 3", or "line 3 of lib.dsec" outside the root. `index` counts from 0.
  [[nodiscard]] std::string line(FileId file, std::uint32_t index) const;
  [[nodiscard]] std::string lineOf(CodeId id) const;

  /// Whether a reader needs the step to follow the story.
  [[nodiscard]] bool isWorthTelling(const Redex& step) const;
  /// `input` is as for `Stepper::step`, or kNone for a step that is not taken.
  [[nodiscard]] WitnessStep tell(const Redex& step, std::uint32_t input, std::string thread) const;

 private:
  void write(Term term, std::string& text) const;
  [[nodiscard]] std::string action(const Redex& step, std::uint32_t input) const;
  [[nodiscard]] std::string computation(const Redex& step) const;
  [[nodiscard]] Position positionOf(CodeId id) const;
  /// From 1, in code points.
  [[nodiscard]] std::uint32_t columnOf(CodeId id) const;

  Machine& machine_;
  FileId root_;
};

}  // namespace dsec::verify
