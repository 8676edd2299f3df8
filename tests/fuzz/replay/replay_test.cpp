#include <gtest/gtest.h>

#include <filesystem>

#include "tests/fuzz/targets/targets.h"
#include "tests/support/repository.h"

namespace dsec::fuzz {
namespace {

void expectNoFaults(const Target& target, const std::string& folder) {
  std::size_t count = 0;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(DSEC_SOURCE_DIR "/" + folder)) {
    if (!entry.is_regular_file()) continue;
    const std::string path = entry.path().lexically_relative(DSEC_SOURCE_DIR).string();
    EXPECT_EQ(target.fault(test::readRepositoryFile(path)), "") << path;
    ++count;
  }
  EXPECT_GT(count, 0U) << folder;
}

TEST(Fuzzing, FindsNothingInItsCorpus) {
  for (const Target& target : kTargets) {
    expectNoFaults(target, "tests/fuzz/corpus/" + std::string(target.name));
  }
}

TEST(Fuzzing, FindsNothingInTheCases) { expectNoFaults(kTargets.front(), "tests/cases/by-topic"); }

}  // namespace
}  // namespace dsec::fuzz
