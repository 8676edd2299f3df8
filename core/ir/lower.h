#pragma once

#include <optional>

#include "core/ir/program.h"

namespace dsec {
class Annotations;
class Workspace;
}  // namespace dsec

namespace dsec::ir {

struct LoweringOptions {
  const Annotations* annotations = nullptr;  ///< Null under `static`: no name needs a context.
  std::optional<Symbol> thread;              ///< Keeps this thread alone.
};

/// The program of `root`, which must have no errors other than those of the security rules.
Program lower(const Workspace& workspace, FileId root, const LoweringOptions& options = {});

}  // namespace dsec::ir
