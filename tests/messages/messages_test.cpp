#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "core/diagnostics/problems.h"
#include "core/ide/report.h"
#include "tests/support/project.h"
#include "tests/support/repository.h"

namespace dsec::test {
namespace {

// Each program starts with a line `=== title`, and imports the prelude. A title that starts with
// `annotated:` or `warn:` chooses that mechanism or mode.
void check(const std::string& name) {
  const std::string programs = readRepositoryFile("tests/messages/" + name + ".txt");
  std::string seen;
  for (std::size_t start = 0; start < programs.size();) {
    const std::size_t body = programs.find('\n', start) + 1;
    const std::size_t end = std::min(programs.find("\n=== ", body), programs.size() - 1) + 1;
    const std::string title = programs.substr(start, body - start);
    Project project("import \"prelude.dsec\"\n" + programs.substr(body, end - body));
    const auto problems =
        problemsOf(project.workspace, project.main,
                   title.starts_with("=== annotated:") ? Mechanism::Annotated : Mechanism::Static,
                   title.starts_with("=== warn:") ? Timing::Warn : Timing::Error);
    EXPECT_FALSE(problems.empty()) << title;
    seen += title;
    for (const Problem& problem : problems) {
      seen += ide::renderReport(project.workspace, problem.diagnostic) + "\n";
    }
    start = end;
  }
  expectSnapshot("tests/messages/snapshots/" + name + ".txt", seen);
}

TEST(Messages, Leaks) { check("leaks"); }
TEST(Messages, Timing) { check("timing"); }
TEST(Messages, Atomic) { check("atomic"); }
TEST(Messages, Policies) { check("policies"); }
TEST(Messages, NamesAndTypes) { check("names_and_types"); }

TEST(Messages, APathEntersTheMarkedCallBeforeItsParameter) {
  Project project(R"(import "prelude.dsec"
def peek () = !secret
def tell x = notice := x
thread main at lax = tell (peek ()))");
  const auto problems = problemsOf(project.workspace, project.main, Mechanism::Static);
  std::vector<std::string> steps;
  for (const Related& step : problems.at(0).diagnostic.path()) {
    steps.push_back(project.workspace.source(project.main).textIn(step.location.range));
  }
  EXPECT_EQ(steps, (std::vector<std::string>{"!secret", "peek", "tell", "x", "notice := x"}));
}

}  // namespace
}  // namespace dsec::test
