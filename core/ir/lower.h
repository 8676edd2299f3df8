#pragma once

#include <memory>
#include <optional>

#include "core/ir/program.h"

namespace dsec {
class Annotations;
class Workspace;
}  // namespace dsec

namespace dsec::ir {

/// The program of `root`, which must have no errors other than those of the security rules. With a
/// `thread`, it keeps that one alone.
///
/// `annotations` is null under `static`, where no name needs a context. It is also made null if
/// they are too large to compute; admission then goes by the checker.
Program lower(const Workspace& workspace, FileId root, std::optional<Symbol> thread,
              std::unique_ptr<Annotations>& annotations);

}  // namespace dsec::ir
