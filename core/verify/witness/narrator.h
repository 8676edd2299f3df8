#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "core/verify/semantics/model.h"
#include "core/verify/verify.h"

namespace dsec::verify {

/// From 1, in code points.
std::uint32_t columnOf(const Workspace& workspace, const Location& location);

/// Puts values and steps into words.
class Narrator {
 public:
  explicit Narrator(const Model& model) : model_(model), terms_(model.terms) {}

  /// In source syntax where there is any; a large value is shortened.
  [[nodiscard]] std::string value(Term term) const;
  [[nodiscard]] std::string level(LevelId id) const;
  [[nodiscard]] std::string policy(PolicyId id) const;
  /// As in "reads true from `secret`".
  [[nodiscard]] std::string action(const Action& action) const;

  /// "line 3", or "line 3 of lib.dsec" outside the root. `index` counts from 0.
  [[nodiscard]] std::string line(FileId file, std::uint32_t index) const;
  [[nodiscard]] std::string lineOf(ir::NodeId id) const;
  /// A step with its file, line, column, source and domain.
  [[nodiscard]] WitnessStep place(const Action& action) const;

 private:
  void write(Term term, std::string& text) const;
  void writeScalar(Term term, std::string& text) const;
  void writeAll(std::span<const Term> values, std::span<const std::string> labels,
                std::string& text) const;
  void writeVariant(Term term, std::string& text) const;
  void writeClosure(Term term, std::string& text) const;
  [[nodiscard]] std::string describe(const MadeUpFunctions::Behaviour& behaviour) const;
  [[nodiscard]] Location locate(ir::NodeId id) const;

  const Model& model_;
  const Terms& terms_;
};

}  // namespace dsec::verify
