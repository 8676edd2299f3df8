#pragma once

#include <string>

#include "core/verify/semantics/admission.h"
#include "core/verify/semantics/eraser.h"
#include "core/verify/semantics/program.h"
#include "core/verify/semantics/stepper.h"

namespace dsec::verify {

/// A program with its semantics. The arguments are those of `lower`.
struct Machine {
  Machine(const Workspace& workspace, FileId root, Mechanism mechanism,
          const std::string& onlyThread = "")
      : program(workspace, mechanism), gate(program, root), stepper(program, gate), erase(program) {
    lower(program, root, gate.annotations(), onlyThread);
  }
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;

  [[nodiscard]] Lattice& lattice() const { return program.workspace.lattice(); }

  Program program;
  Gate gate;
  Stepper stepper;
  Eraser erase;
};

}  // namespace dsec::verify
