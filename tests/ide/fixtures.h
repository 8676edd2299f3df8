#pragma once

#include <functional>
#include <string>
#include <vector>

#include "tests/support/project.h"

namespace dsec::test {

struct Case {
  std::string written;  ///< With its title.
  std::string fixture;
};

/// The cases of cases/NAME.txt.
std::vector<Case> readCases(const std::string& name);

/// Runs each case of cases/NAME.txt, and compares all that `describe` says with snapshots/NAME.txt.
/// A case is a line `=== title` and a `Project`. Its first file can use the prelude's names, unless
/// it has a `//- ` header.
void expectCases(const std::string& name, const std::function<std::string(Project&)>& describe);

/// `text` after edits that are in order and apart.
std::string withEdits(const std::string& text, const std::vector<TextEdit>& edits);

inline constexpr Range kWholeFile{{0, 0}, {kNone, 0}};

}  // namespace dsec::test
