#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dsec {

/// Source code for a message: between backticks, on one line, and cut short if it is long.
std::string ticked(std::string_view code);
/// "a", "a and b", "a, b and c"; a long list ends in "and 7 others".
std::string listed(const std::vector<std::string>& words, std::string_view conjunction = "and");

}  // namespace dsec
