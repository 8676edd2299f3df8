#pragma once

// Code for a fix to put where the user has yet to write some.

#include <optional>
#include <string>
#include <string_view>

#include "core/types/type_tree.h"

namespace dsec::ide::fixes {

/// Nothing can fail at run time, so the only code of every type is code that never returns.
inline constexpr std::string_view kEndlessCode = "let rec todo () = todo () in todo ()";

/// `0`, `""`, `[]`, `None` and the like. Nothing for a cell or an unknown type.
std::optional<std::string> plainestValueOf(const TypeTree& type);
/// The same for a field of `record`, which is a declared type.
std::optional<std::string> plainestValueOfField(const TypeTree& record, std::string_view field);

}  // namespace dsec::ide::fixes
