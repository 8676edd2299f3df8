#include <fmt/format.h>
#include <gtest/gtest.h>

#include <array>
#include <random>

#include "core/diagnostics/problems.h"
#include "core/ide/report.h"
#include "tests/support/project.h"
#include "tests/support/samples.h"

namespace dsec::test {
namespace {

using Codes = std::vector<std::string>;

std::string manyUsers() {
  std::string code = "import \"prelude.dsec\"\ndef base () = vault := true\n";
  for (int user = 0; user < 100; ++user) {
    code += fmt::format("thread t{} at lax = if !secret then base ()\n", user);
  }
  return code;
}

/// Replaces a line, and returns how many declarations were then checked.
std::size_t costOfEdit(Project& project, std::uint32_t line, const std::string& text) {
  const std::size_t before = project.workspace.checkCount();
  project.workspace.edit(project.main, {{line, 0}, {line, kNone}}, text);
  project.workspace.update(project.main);
  return project.workspace.checkCount() - before;
}

TEST(Edits, CostWhatTheyChange) {
  Project project(manyUsers());
  EXPECT_EQ(costOfEdit(project, 50, "thread other at lax = notice := !secret"), 1U);
  EXPECT_EQ(costOfEdit(project, 1, "def base () = (); vault := false"), 1U);
  EXPECT_EQ(costOfEdit(project, 0, "\nimport \"prelude.dsec\""), 1U);
  EXPECT_EQ(project.codes(), Codes{"52:illegal-flow"});
  EXPECT_EQ(costOfEdit(project, 2, "def base () = notice := true"), 100U);
  EXPECT_EQ(project.codes().size(), 100U);
}

TEST(Edits, ReachImportersOnlyThroughAChangedSummary) {
  Project project(
      "import \"prelude.dsec\" import \"lib.dsec\"\nthread t at lax = notice := get ()\n"
      "//- /lib.dsec\nimport \"prelude.dsec\"\ndef get () = true\n");
  const FileId lib = project.workspace.load("/lib.dsec");
  const auto rewrite = [&](const std::string& text) {
    project.workspace.takeAffectedFiles();
    const std::size_t before = project.workspace.checkCount();
    project.workspace.edit(lib, {{1, 0}, {1, kNone}}, text);
    EXPECT_EQ(project.workspace.takeAffectedFiles(), (std::vector{lib, project.main}));
    project.workspace.update(project.main);
    return project.workspace.checkCount() - before;
  };
  EXPECT_EQ(rewrite("def get () = false"), 1U);
  EXPECT_EQ(rewrite("def get () = !secret"), 2U);
  EXPECT_EQ(project.codes(), Codes{"2:illegal-flow"});
}

TEST(Edits, ToATypeRecheckItsUsersAlone) {
  Project project(
      "type colour = Red | Green\n"
      "type point = {x : int, tag : bool}\n"
      "type other = {tag : int}\n"
      "def name c = match c with | Red -> 1 | Green -> 2 end\n"
      "def left p = p.x\n"
      "def twice c = name c + name c\n" +
      manyUsers());
  EXPECT_EQ(costOfEdit(project, 0, "type colour = | Red  | Green // the same"), 1U);
  EXPECT_EQ(costOfEdit(project, 0, "type colour = Red | Green | Blue"), 3U);
  EXPECT_EQ(project.codes(), Codes{"4:incomplete-match"});
  EXPECT_EQ(costOfEdit(project, 1, "type point = {x : bool, tag : bool}"), 2U);
  EXPECT_EQ(costOfEdit(project, 2, "type other = {tag : string}"), 1U);
}

TEST(Edits, CheckNothingOfTheLibrary) {
  Project project("import std\ndef size = 1\n");
  EXPECT_EQ(costOfEdit(project, 1, "def size () = length [Some 1]"), 1U);
  EXPECT_EQ(costOfEdit(project, 0, ""), 2U);
  EXPECT_EQ(project.codes(), (Codes{"2:unknown-name", "2:unknown-name"}));
  EXPECT_EQ(costOfEdit(project, 0, "import std"), 2U);
  EXPECT_EQ(project.codes(), Codes{});
}

TEST(Edits, ChangeHowAnUntouchedDeclarationReads) {
  Project project("\ndef f x = match x with | off -> atomic 1 2 end\n");
  EXPECT_EQ(project.codes(), Codes{"2:syntax-error"});
  costOfEdit(project, 0, "def atomic a b = a");
  EXPECT_EQ(project.codes(), Codes{});
  costOfEdit(project, 0, "def atomic a b = a type switch = on | off");
  EXPECT_EQ(project.codes(), Codes{"2:incomplete-match"});
}

TEST(Updates, ThatAreStoppedLoseNoWorkAndGiveNoAnswer) {
  Project project(manyUsers());
  const std::size_t before = project.workspace.checkCount();
  project.workspace.edit(project.main, {{1, 0}, {1, kNone}}, "def base () = notice := true");
  int polls = 0;
  ASSERT_FALSE(project.workspace.update(project.main, [&] { return ++polls > 9; }));
  EXPECT_THROW((void)problemsOf(project.workspace, project.main, Mechanism::Static),
               std::logic_error);
  EXPECT_EQ(project.codes().size(), 100U);
  EXPECT_EQ(project.workspace.checkCount() - before, 101U);
}

TEST(Updates, ThatFailLeaveNothingUncheckedForTheNext) {
  Project project(manyUsers());
  project.workspace.edit(project.main, {{1, 0}, {1, kNone}}, "def base () = notice := true");
  int polls = 0;
  const auto fail = [&] { return ++polls > 2 ? throw std::bad_alloc() : false; };
  EXPECT_THROW(project.workspace.update(project.main, fail), std::bad_alloc);
  EXPECT_EQ(project.codes().size(), 100U);
}

TEST(Buffers, WinOverTheDiskUntilTheyAreClosed) {
  Project project("import \"lib.dsec\"\ndef mine = (theirs + 1, let a = 1 in a)\n");
  EXPECT_EQ(project.codes(), (Codes{"1:import-error", "2:not-a-value"}));
  const FileId lib = project.workspace.open("/lib.dsec", "def theirs = true");
  project.files.contents["/lib.dsec"] = "def other = 1";
  project.workspace.reload(lib);
  EXPECT_EQ(project.codes(), (Codes{"2:type-mismatch", "2:not-a-value"}));
  project.workspace.close(lib);
  EXPECT_EQ(project.codes(), (Codes{"2:unknown-name", "2:not-a-value"}));
}

// Few names, so that groups, cycles, duplicates and changes of kind come and go all the time.
class RandomLines {
 public:
  RandomLines(unsigned seed, bool hasTypes) : random_(seed), hasTypes_(hasTypes) {}

  std::uint32_t below(std::size_t limit) { return static_cast<std::uint32_t>(random_() % limit); }

  std::string line() {
    static const std::vector<std::string> kLines{"",
                                                 "",
                                                 "import \"#.dsec\"",
                                                 "import \"#.dsec\"",
                                                 "def ? () = ? ()",
                                                 "def ? () = ? (); ? ()",
                                                 "def ? () = ? (); notice := true",
                                                 "def ? () = if !secret then ? ()",
                                                 "def ? () = ()",
                                                 "def ? () = while !secret do ()",
                                                 "def ? () = flow Release in ? ()",
                                                 "def ? f = f (); ? f",
                                                 "def ? () = ? ?",
                                                 "def ? () = spawn at ? do ? ()",
                                                 "def ? () = 1 + ? ()",
                                                 "def ? = ?",
                                                 "def ? () requires ? = notice := !secret",
                                                 "def ? () = if",
                                                 "def ? () = ? := !?",
                                                 "var ? : bool @ ? = true",
                                                 "var ? : (unit -> unit) @ public = ?",
                                                 "level ? = ?",
                                                 "level ? = {admin}",
                                                 "principal ?",
                                                 "policy ? = ? + Audit",
                                                 "policy ? = Release",
                                                 "domain ? allows ?",
                                                 "domain ? allows {}",
                                                 "thread t% at strict = ? (); board := true",
                                                 "thread t% at ? = flow ? in notice := !?"};
    // `~` is a type, `$` a constructor and `^` a field.
    static const std::vector<std::string> kLinesWithTypes{
        "",
        "import std",
        "import \"#.dsec\"",
        "import \"#.dsec\"",
        "type ~",
        "type ~ = ~",
        "type ~ = ~ list",
        "type ~ = int",
        "type ~ = $ | $",
        "type ~ = | $ of bool",
        "type ~ = $ | $ of ~",
        "type 'a ~ = | $ of 'a",
        "type ~ = ? | ?",
        "type ~ = {^ : bool}",
        "type ~ = {^ : bool}",
        "type ~ = {^ : bool, ^ : ~}",
        "type ~ = {^ : unit -[writes ?]-> unit}",
        "type ~ = {^ :",
        "level ? = {admin}",
        "def ? r = r.^",
        "def ? (r : ~) = r.^",
        "def ? () = {^ = !secret}",
        "def ? () = $ !secret",
        "def ? = $",
        "def $ = 1",
        "def atomic x = x",
        "def ? x = match x with | $ -> 1 | ? -> 2 end",
        "def ? x = match x with | $ y -> y end",
        "var ? : ~ @ public = $",
        "var ? : ~ @ High = {^ = true}",
        "thread t% at lax = notice := (? ()).^",
        "thread t% at lax = atomic (notice := ? () == ? ())"};
    const std::vector<std::string>& lines = hasTypes_ ? kLinesWithTypes : kLines;
    std::string text;
    for (const char byte : lines[below(lines.size())]) {
      if (byte == '~') text += std::array{"ta", "tb", "tc", "td", "te", "option"}.at(below(6));
      if (byte == '$') text += std::array{"A", "B", "C", "D", "None", "Some"}.at(below(6));
      if (byte == '^') text += std::array{"x", "y"}.at(below(2));
      if (byte == '?') text += std::string{'n', static_cast<char>('a' + below(9))};
      if (byte == '#') text += static_cast<char>('a' + below(3));
      if (byte == '%') text += std::to_string(below(1000));
      if (std::string_view("?#%~$^").find(byte) == std::string_view::npos) text += byte;
    }
    return text;
  }

 private:
  std::mt19937 random_;
  bool hasTypes_;
};

std::string reportOf(Workspace& workspace, const std::string& path) {
  const FileId file = workspace.load(path);
  workspace.update(file);
  std::string text;
  for (const Problem& problem : problemsOf(workspace, file, Mechanism::Static)) {
    text += ide::renderReport(workspace, problem.diagnostic);
  }
  return text;
}

TEST(Edits, LeaveWhatAFreshCheckWouldSay) {
  const std::vector<std::string> paths{"/a.dsec", "/b.dsec", "/c.dsec"};
  for (unsigned seed = 0; seed < test::sampleSize("DSEC_EDIT_SEEDS", 16); ++seed) {
    RandomLines random(seed, seed % 2 == 1);
    const std::string blank = "import \"prelude.dsec\"\n\n\n\n\n\n\n\n";
    Project edited("//- /a.dsec\n" + blank + "//- /b.dsec\n" + blank + "//- /c.dsec\n" + blank);
    for (int step = 0; step < 80; ++step) {
      const FileId file = edited.workspace.load(paths[random.below(3) * random.below(2)]);
      const std::uint32_t line = 1 + random.below(7);
      edited.workspace.edit(file, {{line, 0}, {line, kNone}}, random.line());
      if (random.below(3) == 0) {
        edited.workspace.update(file, [polls = random.below(3)]() mutable { return polls-- == 0; });
        continue;
      }
      std::string fixture;
      for (const std::string& path : paths) {
        fixture +=
            "//- " + path + "\n" + edited.workspace.source(edited.workspace.load(path)).text();
      }
      const std::string& path = paths[random.below(3) * random.below(2)];
      Project fresh(fixture);
      ASSERT_EQ(reportOf(edited.workspace, path), reportOf(fresh.workspace, path))
          << "seed " << seed << ", step " << step << "\n"
          << fixture;
    }
  }
}

}  // namespace
}  // namespace dsec::test
