#pragma once

#include <cstdint>
#include <string>

#include "core/database/workspace.h"
#include "core/types/type_tree.h"

namespace dsec {

enum class TypeVariables : std::uint8_t {
  Named,  ///< `'a list`
  Blank,  ///< `_ list`, where two types side by side would seem to share their `'a`.
};

/// In source syntax, with levels and policies by the names that `file` can see.
std::string showType(const Workspace& workspace, FileId file, const TypeTree& type,
                     TypeVariables variables = TypeVariables::Named);

}  // namespace dsec
