#pragma once

#include "core/verify/semantics/cell_types.h"
#include "core/verify/semantics/eraser.h"
#include "core/verify/semantics/program.h"
#include "core/verify/semantics/stepper.h"

namespace dsec::verify {

/// A program with its semantics: what the searches explore.
struct Model : Program {
  Model(const Workspace& checked, FileId file, const ProgramOptions& options = {})
      : Program(checked, file, options),
        cellTypes(*this),
        erase(*this, cellTypes),
        stepper(*this, cellTypes) {}

  CellTypes cellTypes;
  Eraser erase;
  Stepper stepper;
};

}  // namespace dsec::verify
