#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/admission/admission.h"
#include "core/verify/semantics/evaluator.h"

namespace dsec::verify {

/// Decides which threads a domain lets in under a mechanism (the paper's Figures 6 and 8).
class Admission {
 public:
  explicit Admission(Program& program) : program_(program), inference_(program.workspace) {}

  bool admits(ir::NodeId spawn, const Scope& scope);
  bool blocksFromStart(const DeclaredThread& thread);

 private:
  bool isAdmittedByChecker();
  Declassification inferEffect(ir::NodeId spawn, const Scope& scope);
  ValueType typeOf(Term value);
  ValueType typeOfDeclared(DeclRef type, std::uint32_t firstMember, std::span<const Term> values);
  ValueType inferType(Term value);
  std::vector<ValueType> typesOf(std::span<const Term> values);

  Program& program_;
  ArrivalInference inference_;
  std::unordered_map<Term, ValueType> types_;
  std::optional<bool> isAdmittedByChecker_;
};

}  // namespace dsec::verify
