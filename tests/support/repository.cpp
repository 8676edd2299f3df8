#include "tests/support/repository.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace dsec::test {

std::string readRepositoryFile(const std::string& path) {
  std::ifstream file(DSEC_SOURCE_DIR "/" + path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

void expectSnapshot(const std::string& path, const std::string& actual) {
  if (std::getenv("DSEC_UPDATE_SNAPSHOTS") != nullptr) {
    std::ofstream(DSEC_SOURCE_DIR "/" + path, std::ios::binary) << actual;
  }
  EXPECT_EQ(readRepositoryFile(path), actual)
      << "set DSEC_UPDATE_SNAPSHOTS=1 to accept the change to " << path;
}

}  // namespace dsec::test
