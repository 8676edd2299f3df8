#pragma once

// Levels and policies in plain words, for hover and for the titles of fixes.

#include <cstddef>
#include <string>
#include <string_view>

#include "core/lattice/lattice.h"
#include "core/text/phrases.h"

namespace dsec::ide::wording {

/// At most `bytes` of `text`, and `…` if there was more.
std::string clipped(std::string_view text, std::size_t bytes);

/// "everyone", "nobody", or the readers by name.
std::string readers(const Lattice& lattice, LevelId level);
/// "insurer may learn what doctor may read", for each principal that the policy releases.
std::string releases(const Lattice& lattice, PolicyId policy);

}  // namespace dsec::ide::wording
