#pragma once

// Levels and policies in plain words, for hover and for the titles of fixes.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "core/lattice/lattice.h"

namespace dsec::ide::phrases {

/// Between backticks, and cut short if it is long.
std::string code(std::string_view text);
/// At most `bytes` of `text`, and `…` if there was more.
std::string clipped(std::string_view text, std::size_t bytes);
/// "a", "a and b", "a, b and c"; a long list ends in "and 7 more".
std::string listed(const std::vector<std::string>& items);

/// "everyone", "nobody", or the readers by name.
std::string readers(const Lattice& lattice, LevelId level);
/// "insurer may learn what doctor may read", for each principal that the policy releases.
std::string releases(const Lattice& lattice, PolicyId policy);

}  // namespace dsec::ide::phrases
