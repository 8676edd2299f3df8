// What the real process cannot be made to do on demand: fail inside the checker.

#include <gtest/gtest.h>

#include <stdexcept>
#include <string>
#include <vector>

#include "server/protocol/framing.h"
#include "server/session/in_process.h"
#include "tests/support/project.h"

namespace dsec::server {
namespace {

class FailingFiles : public test::MemoryFiles {
 public:
  Contents read(const std::string& path) override {
    if (path == "/library.dsec" && failures-- > 0) throw std::runtime_error("out of luck");
    return MemoryFiles::read(path);
  }

  int failures = 0;
};

/// The diagnostics published for each version of a file that imports /library.dsec.
std::vector<std::string> diagnosticsWhenReadsFail(int failures) {
  FailingFiles files;
  files.failures = failures;
  files.contents["/library.dsec"] = "def one = 1";
  const std::string input =
      framed(R"({"id":1,"method":"initialize"})") +
      framed(R"({"method":"textDocument/didOpen","params":{"textDocument":{"uri":"file:///a.dsec",
                 "version":1,"text":""}}})") +
      framed(R"({"method":"textDocument/didChange","params":{"textDocument":{"uri":"file:///a.dsec",
                 "version":2},"contentChanges":[{"text":"import \"library.dsec\" def a = one"}]}})") +
      framed(R"({"method":"textDocument/didChange","params":{"textDocument":{"uri":"file:///a.dsec",
                 "version":3},"contentChanges":[{"text":"import \"library.dsec\" def b = one"}]}})");
  std::vector<std::string> published;
  for (const Frame& frame : Framer().feed(serveInProcess(input, 1, files))) {
    if (frame.body.find(R"(a.dsec","version")") == std::string::npos) continue;
    published.push_back(frame.body.substr(frame.body.find(R"("diagnostics":)")));
  }
  return published;
}

bool isFailure(const std::string& published) {
  return published.find("this file was not checked") != std::string::npos &&
         published.find(R"("severity":1)") != std::string::npos;
}

TEST(Failure, IsAnErrorUntilAnEditSucceeds) {
  const std::vector<std::string> published = diagnosticsWhenReadsFail(1);
  ASSERT_EQ(published.size(), 3U);
  EXPECT_TRUE(isFailure(published[1])) << published[1];
  EXPECT_EQ(published[2], published[0]);
}

TEST(Failure, NeverBecomesAPassWhileItLasts) {
  const std::vector<std::string> published = diagnosticsWhenReadsFail(1000);
  ASSERT_EQ(published.size(), 3U);
  EXPECT_TRUE(isFailure(published[1])) << published[1];
  EXPECT_TRUE(isFailure(published[2])) << published[2];
}

}  // namespace
}  // namespace dsec::server
