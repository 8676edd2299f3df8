// Puts comments between the tokens of every case of a fix, in every file. The same fixes must be
// offered, and each must keep all the comments.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "core/ide/fixes/quick_fixes.h"
#include "core/syntax/tokens.h"
#include "tests/ide/fixtures.h"

namespace dsec::test {
namespace {

/// A numbered comment after every `period`th token, from the `first` on.
std::string withComments(const std::string& text, std::size_t first, std::size_t period) {
  std::string commented;
  std::size_t copied = 0;
  const std::vector<Token> tokens = tokenize(text);
  for (std::size_t index = first; index < tokens.size(); index += period) {
    if (tokens[index].isComment()) continue;
    const std::size_t end = tokens[index].span.end;
    // To the parser, `-[` and `]->` are one token each.
    if (text.compare(end - 1, 2, "-[") == 0 || text.compare(end - 1, 3, "]->") == 0) continue;
    commented += fmt::format("{} // c{}\n  ", text.substr(copied, end - copied), index);
    copied = end;
  }
  return commented + text.substr(copied);
}

/// Sorted, since a fix may move code together with its comments.
std::vector<std::string> commentsIn(const std::string& text) {
  std::vector<std::string> comments;
  for (const Token token : tokenize(text)) {
    if (token.isComment()) comments.emplace_back(token.textIn(text));
  }
  std::sort(comments.begin(), comments.end());
  return comments;
}

std::vector<ide::QuickFix> allFixesOf(Project& project) {
  const RulesOf rulesOf = [](FileId) { return CheckRules(); };
  auto fixes = ide::quickFixes(project.workspace, project.main, kWholeFile, rulesOf);
  if (auto all = ide::fixAll(project.workspace, project.main, rulesOf))
    fixes.push_back(std::move(*all));
  return fixes;
}

std::vector<std::string> titlesOf(const std::vector<ide::QuickFix>& fixes) {
  std::vector<std::string> titles;
  titles.reserve(fixes.size());
  for (const ide::QuickFix& fix : fixes) titles.push_back(fix.title);
  return titles;
}

void expectCommentsKept(const std::string& name) {
  std::size_t fixCount = 0;
  for (const Case& each : readCases(name)) {
    Project plain(each.fixture);
    const std::vector<std::string> titles = titlesOf(allFixesOf(plain));
    for (const auto& [first, period] : {std::pair(0, 1), std::pair(0, 2), std::pair(1, 2)}) {
      Project project(each.fixture);
      Workspace& workspace = project.workspace;
      for (FileId file = 0; file < workspace.fileCount(); ++file) {
        if (workspace.isLibrary(file)) continue;
        workspace.replaceAll(file, withComments(workspace.source(file).text(), first, period));
      }
      SCOPED_TRACE(workspace.source(project.main).text());
      const std::vector<ide::QuickFix> fixes = allFixesOf(project);
      EXPECT_EQ(titlesOf(fixes), titles);
      for (const ide::QuickFix& fix : fixes) {
        const std::string before = workspace.source(fix.file).text();
        EXPECT_EQ(commentsIn(withEdits(before, fix.edits)), commentsIn(before)) << fix.title;
        ++fixCount;
      }
    }
  }
  EXPECT_GT(fixCount, 10U);
}

TEST(FixesKeepComments, ForLeaks) { expectCommentsKept("leak-fixes"); }
TEST(FixesKeepComments, ForTiming) { expectCommentsKept("timing-fixes"); }
TEST(FixesKeepComments, ForDeclaredTypes) { expectCommentsKept("type-fixes"); }
TEST(FixesKeepComments, ForConfinement) { expectCommentsKept("confinement-fixes"); }
TEST(FixesKeepComments, ForNamesTypesAndUnusedFlows) { expectCommentsKept("name-and-type-fixes"); }

}  // namespace
}  // namespace dsec::test
