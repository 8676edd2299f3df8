#include "core/ide/fixes/quick_fixes.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <sstream>

#include "core/diagnostics/problems.h"
#include "tests/ide/fixtures.h"

namespace dsec::test {
namespace {

std::vector<std::string> splitIntoLines(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

/// The title, and the lines that the fix changes as they become.
std::string describeFix(const Workspace& workspace, const ide::QuickFix& fix) {
  const std::string text = workspace.source(fix.file).text();
  const std::vector<std::string> lines = splitIntoLines(withEdits(text, fix.edits));
  const std::size_t last =
      fix.edits.back().range.end.line + lines.size() - splitIntoLines(text).size();
  std::string shown = fmt::format("{}{}{}\n", fix.title, fix.weakensSecurity ? " [weakens]" : "",
                                  fix.preferred ? " [preferred]" : "");
  for (std::size_t line = fix.edits.front().range.start.line; line <= last; ++line) {
    shown += fmt::format("  |{}{}\n", lines.at(line).empty() ? "" : " ", lines.at(line));
  }
  return shown;
}

/// A file that says `// annotated` or `// timing warn` is checked so.
std::string describeFixes(Project& project) {
  Workspace& workspace = project.workspace;
  const auto says = [&](const char* words) {
    return workspace.source(project.main).text().find(words) != std::string::npos;
  };
  const CheckRules rules{says("// annotated") ? Mechanism::Annotated : Mechanism::Static,
                         says("// timing warn") ? Timing::Warn : Timing::Error};
  const RulesOf rulesOf = [&](FileId) { return rules; };
  const Range range =
      project.cursorFile == kNone ? kWholeFile : Range{project.cursor, project.cursor};
  std::string text;
  workspace.update(project.main);
  for (const Problem& problem :
       problemsOf(workspace, project.main, rules.mechanism, rules.timing)) {
    text += fmt::format("{}:{}\n", problem.diagnostic.location.range.start.line + 1,
                        infoOf(problem.diagnostic.code).name);
  }
  for (const ide::QuickFix& fix : ide::quickFixes(workspace, project.main, range, rulesOf)) {
    text += describeFix(workspace, fix);
  }
  const auto all = ide::fixAll(workspace, project.main, rulesOf);
  return all ? text + describeFix(workspace, *all) : text;
}

CheckRules alwaysStatic(FileId /*file*/) { return {}; }

TEST(QuickFixes, ForLeaks) { expectCases("leak-fixes", describeFixes); }
TEST(QuickFixes, ForTiming) { expectCases("timing-fixes", describeFixes); }
TEST(QuickFixes, ForDeclaredTypes) { expectCases("type-fixes", describeFixes); }
TEST(QuickFixes, ForConfinement) { expectCases("confinement-fixes", describeFixes); }
TEST(QuickFixes, ForNamesTypesAndUnusedFlows) { expectCases("name-and-type-fixes", describeFixes); }

constexpr const char* kLeakOverLines =
    "import \"prelude.dsec\"\n"
    "thread main at strict =\n"
    "  if !secret then\n"
    "    notice := true\n";

TEST(QuickFixes, KeepTheLineEnds) {
  for (const std::string end : {"\r\n", "\r"}) {
    Project project(kLeakOverLines);
    std::string text;
    for (const std::string& line : splitIntoLines(kLeakOverLines)) text += line + end;
    project.workspace.replaceAll(project.main, text);
    const auto fixes = ide::quickFixes(project.workspace, project.main, kWholeFile, alwaysStatic);
    EXPECT_THAT(
        withEdits(text, fixes.at(0).edits),
        testing::EndsWith(fmt::format("in{0}    if !secret then{0}      notice := true{0}", end)));
    EXPECT_EQ(project.workspace.source(project.main).text(), text);
  }
}

TEST(QuickFixes, PutTheTextBackWhereverTheyAreStoppedOrThrow) {
  for (const bool throws : {false, true}) {
    bool wasStopped = true;
    for (int patience = 0; wasStopped; ++patience) {
      Project project(kLeakOverLines);
      const FileId prelude = project.workspace.load("/prelude.dsec");
      int polls = 0;
      const StopRequested stop = [&] {
        if (++polls > patience && throws) throw std::runtime_error("stopped");
        return polls > patience;
      };
      try {
        ide::quickFixes(project.workspace, project.main, kWholeFile, alwaysStatic, stop);
      } catch (const std::runtime_error&) {
        ASSERT_TRUE(throws);
      }
      wasStopped = polls > patience;
      ASSERT_EQ(project.workspace.source(project.main).text(), kLeakOverLines);
      ASSERT_EQ(project.workspace.source(prelude).text(), project.files.contents["/prelude.dsec"]);
      // After an exception only the text can be relied on.
      if (!throws) ASSERT_THAT(project.codes(), testing::ElementsAre("4:illegal-flow"));
    }
  }
}

}  // namespace
}  // namespace dsec::test
