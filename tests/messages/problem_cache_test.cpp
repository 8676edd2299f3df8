#include "core/diagnostics/problem_cache.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>

#include "core/diagnostics/problems.h"
#include "core/ide/report.h"
#include "tests/support/project.h"

namespace dsec::test {
namespace {

using Shared = std::vector<std::shared_ptr<const Problem>>;

class ProblemCacheTest : public testing::Test {
 protected:
  /// Also expects what a new explanation gives.
  Shared ask(Project& project, Mechanism mechanism = Mechanism::Static,
             Timing timing = Timing::Error) {
    project.workspace.update(project.main);
    Shared cached = cache.problems(project.workspace, project.main, mechanism, timing);
    const auto fresh = problemsOf(project.workspace, project.main, mechanism, timing);
    EXPECT_EQ(cached.size(), fresh.size());
    for (std::size_t index = 0; index < std::min(cached.size(), fresh.size()); ++index) {
      EXPECT_TRUE(cached[index]->diagnostic == fresh[index].diagnostic)
          << ide::renderReport(project.workspace, cached[index]->diagnostic) << "should be\n"
          << ide::renderReport(project.workspace, fresh[index].diagnostic);
      EXPECT_TRUE(cached[index]->decl == fresh[index].decl);
      EXPECT_TRUE(declarationsIn(cached[index]->facts) == declarationsIn(fresh[index].facts));
    }
    return cached;
  }

  ProblemCache cache;
};

constexpr const char* kTwoLeaks = R"(import "prelude.dsec"
def spare = 1
def peek () = !secret
thread one at lax = notice := peek ()
thread two at lax = board := !vault
)";

TEST_F(ProblemCacheTest, AnEditElsewhereExplainsNothingAgain) {
  Project project(kTwoLeaks);
  const Shared before = ask(project);
  project.workspace.edit(project.main, {{1, 12}, {1, 13}}, "2");
  EXPECT_EQ(ask(project), before);
  EXPECT_EQ(cache.explainedCount(), 2U);
}

TEST_F(ProblemCacheTest, ACellIsNamedAnewWhenAConstantOnItsWayChanges) {
  Project project(R"(import "prelude.dsec"
def link = first
def first = (secret, notice)
def second = (vault, notice)
def relay (inbox, outbox) = outbox := !inbox
thread main at lax = relay link
)");
  EXPECT_EQ(ask(project).at(0)->diagnostic.title, "`secret` leaks into `notice`");
  project.workspace.edit(project.main, {{1, 11}, {1, 16}}, "second");
  EXPECT_EQ(ask(project).at(0)->diagnostic.title, "`vault` leaks into `notice`");
}

TEST_F(ProblemCacheTest, AProblemThatMovesKeepsItsWords) {
  Project project(kTwoLeaks);
  const Shared before = ask(project);
  project.workspace.edit(project.main, {{1, 12}, {1, 12}}, "\n");
  const Shared after = ask(project);
  EXPECT_EQ(after.at(0)->diagnostic.location.range.start.line, 4U);
  EXPECT_EQ(after.at(0)->wordsId, before.at(0)->wordsId);
  EXPECT_EQ(cache.explainedCount(), 2U);
}

TEST_F(ProblemCacheTest, AnEditToADefExplainsOnlyWhatLeadsThroughIt) {
  Project project(kTwoLeaks);
  const Shared before = ask(project);
  project.workspace.edit(project.main, {{2, 15}, {2, 21}}, "vault");
  EXPECT_EQ(ask(project).at(1), before.at(1));
  EXPECT_EQ(cache.explainedCount(), 3U);
}

TEST_F(ProblemCacheTest, KeepsWhatItExplainedBeforeItWasStopped) {
  Project project(kTwoLeaks);
  int polls = 0;
  EXPECT_FALSE(cache.problems(project.workspace, project.main, Mechanism::Static, Timing::Error,
                              [&] { return ++polls > 1; }));
  EXPECT_EQ(ask(project).size(), 2U);
  EXPECT_EQ(cache.explainedCount(), 2U);
}

TEST_F(ProblemCacheTest, EqualsANewExplanationAfterAnyEdits) {
  // Each row is one declaration, with the ways in which it may be written.
  const std::vector<std::vector<std::string>> rows{
      {"principal a, b\n", "principal b, a, c\n"},
      {"", "level A = {a}\n", "level Top = {a}\n"},
      {"", "policy P = {a < public}\n", "policy Q = {a < public}\n", "policy P = {a < b}\n"},
      {"domain d allows {}\n", "domain d allows {a < public}\n", "domain d\n",
       "domain  d allows {} "},
      {"", "domain e allows all\n", "domain e allows {}\n", "domain e allows all )\n"},
      {"var s : int @ a = 0\n", "var s : int @ a = 1\n\n", "var s : int @ {} = 0 "},
      {"var t : int @ a = 0\nvar p : int @ public = 0\n",
       "var p : int @ b = 0\nvar t : int @ a = 0\n"},
      {"def get () = !s\n", "def get () =\n  !t\n", "def get () = 1 + !s ", "def get () = (\n"},
      {"def relay () = get ()\n", "def relay () = let x = get () in x\n"},
      {"def put x = p := x\n", "def put x =\n\n p := x + 1\n"},
      {"def open () = flow {a < public} in p := !s\n",
       "def open () =\n flow {a < public} in p := !t\n"},
      {"thread one at d = put (relay ())\n", "thread one at d = p := get () "},
      {"thread two at d = open ()\n", "thread two at d = spawn at d do open ()\n"},
      {"thread three at d = while !s > 0 do (); p := 1\n", ""}};
  constexpr std::size_t kImportedRows = 8;
  for (const bool isSplit : {false, true}) {
    Project project("\n//- /base.dsec\n");
    Workspace& workspace = project.workspace;
    cache.forget(project.main);
    std::mt19937 random(1);  // NOLINT(bugprone-random-generator-seed): a failure must repeat.
    std::vector<std::size_t> chosen(rows.size());
    for (int round = 0; round < 300 && !HasFailure(); ++round) {
      const std::size_t row = random() % rows.size();
      chosen[row] = random() % rows[row].size();
      std::string base;
      std::string main = isSplit ? "import \"base.dsec\"\n" : "";
      for (std::size_t index = 0; index < rows.size(); ++index) {
        (isSplit && index < kImportedRows ? base : main) += rows[index][chosen[index]];
      }
      SCOPED_TRACE(base + main);
      workspace.replaceAll(workspace.load("/base.dsec"), base);
      workspace.replaceAll(project.main, main);
      ask(project, round / 40 % 2 == 0 ? Mechanism::Static : Mechanism::Annotated,
          round / 70 % 2 == 0 ? Timing::Error : Timing::Warn);
    }
  }
}

}  // namespace
}  // namespace dsec::test
