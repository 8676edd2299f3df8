#pragma once

#include <memory>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/admission/admission.h"
#include "core/verify/semantics/program.h"

namespace dsec::verify {

/// Decides which threads a domain lets in under a mechanism (the paper's Figures 6 and 8).
class Gate {
 public:
  Gate(Program& program, FileId root);

  /// Null under the static mechanism.
  [[nodiscard]] Annotations* annotations() const { return annotations_.get(); }

  /// `values` are those of the spawn's free names.
  bool admits(const Code& spawn, Annotations::Context context, std::span<const Term> values);
  [[nodiscard]] bool blocksFromStart(const Program::Thread& thread) const;

 private:
  ValueType typeOf(Term value);
  ValueType inferType(Term value);
  std::vector<ArrivalInference::Binding> bindings(const Code& code, std::span<const Term> values);

  Program& program_;
  Mechanism mechanism_;
  std::unique_ptr<Annotations> annotations_;
  ArrivalInference inference_;
  std::unordered_map<Term, ValueType> types_;
};

}  // namespace dsec::verify
