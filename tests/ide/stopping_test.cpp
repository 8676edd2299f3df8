// A feature whose work grows with the file must stop soon after it is asked to.

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include "core/ide/inlay_hints.h"
#include "core/ide/navigation/call_hierarchy.h"
#include "core/ide/navigation/highlights.h"
#include "core/ide/navigation/references.h"
#include "core/ide/navigation/rename.h"
#include "core/ide/network.h"
#include "core/ide/outline/folding.h"
#include "core/ide/outline/lenses.h"
#include "core/ide/outline/symbols.h"
#include "core/ide/semantic_tokens.h"
#include "tests/ide/fixtures.h"

namespace dsec::test {
namespace {

std::string manyThreads() {
  std::string text = "def $0job () = ()\ndomain d\n";
  for (int index = 0; index < 200; ++index)
    text += fmt::format("thread t{} at d =\n  job ()\n", index);
  return text;
}

TEST(Stopping, EachFeatureStopsMidway) {
  const Project project(manyThreads());
  const Workspace& workspace = project.workspace;
  const FileId file = project.main;
  const Position name = project.cursor;
  using Stop = const StopRequested&;
  const std::vector<std::pair<const char*, std::function<std::size_t(Stop)>>> features{
      {"folds", [&](Stop stop) { return ide::folds(workspace, file, stop).size(); }},
      {"symbols", [&](Stop stop) { return ide::documentSymbols(workspace, file, stop).size(); }},
      {"search",
       [&](Stop stop) { return ide::workspaceSymbols(workspace, "t", 500, stop).size(); }},
      {"lenses", [&](Stop stop) { return ide::threadLenses(workspace, file, stop).size(); }},
      {"tokens", [&](Stop stop) { return ide::semanticTokens(workspace, file, {}, stop).size(); }},
      {"hints",
       [&](Stop stop) { return ide::inlayHints(workspace, file, kWholeFile, {}, stop).size(); }},
      {"references",
       [&](Stop stop) { return ide::references(workspace, file, name, true, stop).size(); }},
      {"highlights",
       [&](Stop stop) { return ide::highlights(workspace, file, name, stop).size(); }},
      {"callers",
       [&](Stop stop) { return ide::incomingCalls(workspace, file, name, stop).size(); }},
      {"network", [&](Stop stop) {
         return ide::networkOf(workspace, file, Mechanism::Static, stop)
             .value_or(ide::Network())
             .threads.size();
       }}};
  for (const auto& [title, count] : features) {
    int polls = 0;
    EXPECT_GE(count({}), 200U) << title;
    EXPECT_LT(count([&] { return ++polls > 1; }), 100U) << title;
  }
}

TEST(Stopping, TokensAskBeforeEachLargeDeclaration) {
  constexpr int kDefs = 10;
  std::string text;
  for (int index = 0; index < kDefs; ++index) {
    text += fmt::format("def f{} x = let y = x in [{}]\n", index,
                        fmt::join(std::vector<std::string>(300, "y"), ", "));
  }
  const Project project(text);
  int polls = 0;
  const auto count = [&] { return ++polls < 0; };
  EXPECT_FALSE(ide::semanticTokens(project.workspace, project.main, {}, count).empty());
  EXPECT_GE(polls, kDefs);
}

TEST(Stopping, ARenameIsRefusedAndNeverHalfMade) {
  const Project project(manyThreads());
  int polls = 0;
  const auto outcome = ide::rename(project.workspace, project.main, project.cursor, "task",
                                   [&] { return ++polls > 8; });
  EXPECT_TRUE(std::holds_alternative<ide::RenameRefusal>(outcome));
}

}  // namespace
}  // namespace dsec::test
