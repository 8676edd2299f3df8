#pragma once

// Each target takes any bytes, and gives the first thing that is wrong or an empty string.

#include <array>
#include <string>
#include <string_view>

namespace dsec::fuzz {

/// A source file, through the decoder, the formatter, the checker and what shows its results.
std::string sourceFault(std::string_view input);

/// A source file, then steps: `\n@`, a letter, and for an edit ` OFFSET LENGTH TEXT`. The letters
/// `m`, `l` and `p` edit the main file, a library and the prelude; as capitals they also interrupt
/// the check that follows. `c` closes the library, `d` deletes it and `r` restores it. After each
/// finished check the problems must be those of a fresh one.
std::string editsFault(std::string_view input);
inline constexpr std::string_view kStepMark = "\n@";

/// A message on each line, which is sent with a right header; or, after `!`, a line that is sent as
/// it is. The server must answer in well-formed messages and never fail inside.
std::string messagesFault(std::string_view input);

struct Target {
  std::string_view name;
  std::string (*fault)(std::string_view input);
};

inline constexpr std::array<Target, 3> kTargets = {
    {{"source", sourceFault}, {"edits", editsFault}, {"messages", messagesFault}}};

}  // namespace dsec::fuzz
