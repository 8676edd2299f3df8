// The promises of the features' headers, at many places of real programs, whole and half typed.

#include <gtest/gtest.h>

#include <algorithm>

#include "core/ide/completion/signature_help.h"
#include "core/ide/hover/hover.h"
#include "core/ide/navigation/definition.h"
#include "core/ide/navigation/highlights.h"
#include "core/ide/navigation/references.h"
#include "core/ide/navigation/rename.h"
#include "core/ide/outline/folding.h"
#include "core/ide/outline/selection_ranges.h"
#include "core/ide/outline/symbols.h"
#include "core/ide/semantic_tokens.h"
#include "core/syntax/tokens.h"
#include "tests/ide/marks.h"
#include "tests/support/repository.h"

namespace dsec::test {
namespace {

bool encloses(Range outer, Range inner) {
  return outer.start <= inner.start && inner.start <= inner.end && inner.end <= outer.end;
}

Position positionAtEndOf(std::string_view text) {
  return {static_cast<std::uint32_t>(std::count(text.begin(), text.end(), '\n')),
          static_cast<std::uint32_t>(text.size() - (text.rfind('\n') + 1))};
}

bool outlineIsSound(const std::vector<ide::OutlineItem>& items, Range parent) {
  return std::all_of(items.begin(), items.end(), [&](const ide::OutlineItem& item) {
    return !item.name.empty() && encloses(parent, item.location.range) &&
           encloses(item.location.range, item.nameRange) &&
           outlineIsSound(item.children, item.location.range);
  });
}

void expectSoundFile(const Workspace& workspace, FileId file) {
  EXPECT_TRUE(outlineIsSound(ide::documentSymbols(workspace, file), {{}, {kNone, 0}}));
  Position end;
  for (const ide::SemanticToken& token : ide::semanticTokens(workspace, file)) {
    ASSERT_TRUE(end <= token.range.start && token.range.start < token.range.end &&
                token.range.start.line == token.range.end.line);
    end = token.range.end;
  }
  const std::vector<ide::Fold> folds = ide::folds(workspace, file);
  for (auto fold = folds.begin(); fold != folds.end(); ++fold) {
    ASSERT_TRUE(std::all_of(folds.begin(), fold, [&](const ide::Fold& earlier) {
      return earlier.firstLine < fold->firstLine &&
             (earlier.lastLine < fold->firstLine || fold->lastLine <= earlier.lastLine);
    }));
  }
}

void expectSoundAnswers(const Project& project, Position position) {
  const Workspace& workspace = project.workspace;
  Range inner{position, position};
  for (const Range range : ide::selectionRanges(workspace, project.main, position)) {
    ASSERT_TRUE(encloses(range, inner));
    inner = range;
  }
  if (const auto found = ide::definition(workspace, project.main, position)) {
    EXPECT_TRUE(encloses(found->target.range, found->name));
    const auto uses = ide::references(workspace, found->target.file, found->name.start, true);
    EXPECT_EQ(std::count(uses.begin(), uses.end(), Location{project.main, found->origin}), 1);
    EXPECT_EQ(ide::highlights(workspace, project.main, position).size(),
              ide::references(workspace, project.main, position, true).size());
  }
  if (const auto hover = ide::hoverAt(workspace, project.main, position)) {
    EXPECT_TRUE(encloses(hover->range, {position, position}));
  }
  MemoryFolders folders(project.files);
  const ide::Completions list = ide::completions(workspace, project.main, position, folders);
  EXPECT_TRUE(list.replaced.end == position && list.replaced.start <= position &&
              position.column <= list.wordEnd);
  if (const auto help = ide::signatureHelp(workspace, project.main, position)) {
    EXPECT_LE(help->parameters.at(help->active).end, help->label.size());
  }
}

TEST(Sweep, AnswersAreSoundWhileEachDeclarationIsTyped) {
  const std::string text = readRepositoryFile("tests/ide/cases/store.dsec");
  Project project("");
  for (const Token& token : tokenize(text)) {
    if (token.isComment()) continue;
    // The rest of the line is still to come; the lines below are there.
    const std::string typed = text.substr(0, token.span.end);
    project.workspace.open("/main.dsec", typed + text.substr(text.find('\n', token.span.end)));
    ASSERT_TRUE(project.workspace.update(project.main));
    SCOPED_TRACE(typed.substr(typed.rfind('\n') + 1));
    if (token.kind != TokenKind::Name) expectSoundFile(project.workspace, project.main);
    expectSoundAnswers(project, positionAtEndOf(typed));
  }
}

TEST(Sweep, EveryUsedNameIsOfferedWhereItStands) {
  const std::string text = readRepositoryFile("tests/ide/cases/store.dsec");
  const Project project(text);
  MemoryFolders folders(project.files);
  int uses = 0;
  for (const Token& token : tokenize(text)) {
    const Position start = positionAtEndOf(text.substr(0, token.span.begin));
    const auto found = ide::definition(project.workspace, project.main, start);
    if (!found || found->origin.start != start || found->origin == found->name) continue;
    const auto items = ide::completions(project.workspace, project.main, start, folders).items;
    EXPECT_TRUE(std::any_of(items.begin(), items.end(),
                            [&](const auto& item) { return item.label == token.textIn(text); }))
        << token.textIn(text) << " on line " << start.line + 1;
    ++uses;
  }
  EXPECT_GT(uses, 50);
}

/// For each name, the number of the name that it refers to.
std::vector<std::size_t> bindingStructure(const std::string& text) {
  const Project project(text);
  std::vector<Position> starts;
  for (const Token& token : tokenize(text)) {
    if (token.kind == TokenKind::Name)
      starts.push_back(positionAtEndOf(text.substr(0, token.span.begin)));
  }
  std::vector<std::size_t> targets;
  for (const Position start : starts) {
    const auto found = ide::definition(project.workspace, project.main, start);
    targets.push_back(
        std::find(starts.begin(), starts.end(), found ? found->name.start : Position{kNone}) -
        starts.begin());
  }
  return targets;
}

TEST(Sweep, RenameKeepsEveryMeaningAndRefusesCapturesOnlyWhereOneWouldChange) {
  const std::string text = R"(domain d
def a x = let y = x in fun z -> match z with | (p, q) -> a p y | _ -> b end
def b = let rec r s = r (s, u) in let x = r in spawn at d do x a
)";
  const Project project(text);
  const std::vector<std::size_t> before = bindingStructure(text);
  int made = 0;
  int captures = 0;
  for (const Token& token : tokenize(text)) {
    const Position start = positionAtEndOf(text.substr(0, token.span.begin));
    const auto found = ide::definition(project.workspace, project.main, start);
    if (token.kind != TokenKind::Name || !found || found->origin != found->name) continue;
    for (const char letter : std::string_view("abdpqrsuxyz")) {
      const std::string name(1, letter);
      std::vector<TextEdit> edits;
      for (const Location use : ide::references(project.workspace, project.main, start, true)) {
        edits.push_back({use.range, name});
      }
      const bool keepsMeaning = bindingStructure(withEdits(text, edits)) == before;
      const auto outcome = ide::rename(project.workspace, project.main, start, name);
      const auto* refusal = std::get_if<ide::RenameRefusal>(&outcome);
      if (refusal != nullptr && refusal->message.find("already") != std::string::npos) continue;
      EXPECT_EQ(keepsMeaning, refusal == nullptr) << token.textIn(text) << " to " << name;
      ++(refusal == nullptr ? made : captures);
    }
  }
  EXPECT_GT(made, 20);
  EXPECT_GT(captures, 20);
}

}  // namespace
}  // namespace dsec::test
