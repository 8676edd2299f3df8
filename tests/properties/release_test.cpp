// Random programs in the syntax of the first release, against the verdicts of that release, which
// tests/compatibility/record_verdicts.py has recorded.

#include <gtest/gtest.h>

#include <cstdint>
#include <sstream>
#include <vector>

#include "tests/properties/promises.h"
#include "tests/support/repository.h"

namespace dsec::test {
namespace {

constexpr char kAccepted = 'a';
constexpr char kOnlyUnconfined = 'u';

std::string lostOrUnsound(const std::string& program, char verdict, Tally& tally) {
  const Project project(program);
  const Errors errors(project, Mechanism::Static);
  if (!errors.other.empty()) return errors.other;
  const bool hasNoLeak = promises(errors, verify::Property::NonDisclosure);
  if (verdict == kAccepted && errors.any()) return "the release accepts this";
  if (verdict == kOnlyUnconfined && !hasNoLeak) return "the release finds no leak in this";
  // A large program may be checked in less detail, and must pass all the same.
  if (verdict == kAccepted &&
      Errors(Project(program, {.firstDetail = Detail::Outermost}), Mechanism::Static).any()) {
    return "the release accepts this, and the least detail does not";
  }
  tally.add("programs");
  tally.add("accepted", !errors.any());
  tally.add("accepted by the release", verdict == kAccepted);
  tally.add("accepted only by the new rules", verdict != kAccepted && !errors.any());
  const bool isNewPromise = hasNoLeak && verdict != kAccepted && verdict != kOnlyUnconfined;
  return isNewPromise ? brokenPromise(project, errors, tally) : "";
}

TEST(Release, WhatItAcceptsIsAcceptedAndWhatIsNewIsNeverViolated) {
  std::istringstream record(readRepositoryFile("tests/compatibility/release/verdicts.txt"));
  Tally tally;
  std::uint64_t seed = 0;
  std::size_t bytes = 0;
  for (std::string verdicts; seed < programCount() && record >> bytes >> verdicts;) {
    std::vector<std::string> programs;
    for (std::size_t index = 0; index < verdicts.size(); ++index) {
      bytes -=
          programs.emplace_back(generateProgram(seed + index, {.releasedSyntax = true})).size();
    }
    ASSERT_EQ(bytes, 0U) << "the generator has changed, so record the verdicts again";
    for (std::size_t index = 0; index < verdicts.size(); ++index, ++seed) {
      EXPECT_EQ(lostOrUnsound(programs[index], verdicts[index], tally), "")
          << "seed " << seed << ":\n"
          << programs[index];
    }
  }
  if (!hasFullTally()) return;
  tally.print();
  EXPECT_GT(tally.share("accepted by the release", "programs"), 0.15);
  EXPECT_GT(tally.share("accepted only by the new rules", "accepted"), 0.1);
}

}  // namespace
}  // namespace dsec::test
