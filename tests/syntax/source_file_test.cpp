#include "core/syntax/source_file.h"

#include <gtest/gtest.h>

#include <array>
#include <random>

#include "tests/generator/generator.h"
#include "tests/invariants/invariants.h"

namespace dsec {
namespace {

using Texts = std::vector<std::string>;

SourceFile parseFile(std::string_view text) {
  Executor executor;
  return {text, executor};
}

Texts piecesOf(std::string_view text) {
  const SourceFile file = parseFile(text);
  Texts pieces;
  for (const DeclId id : file.declarations()) pieces.push_back(file.decl(id).text);
  return pieces;
}

TEST(Splitting, CutsBeforeEachDeclaration) {
  EXPECT_EQ(piecesOf(""), Texts{""});
  EXPECT_EQ(piecesOf("// def a\n def b = \"def c\" def d = 1"),
            (Texts{"// def a\n ", "def b = \"def c\" ", "def d = 1"}));
  EXPECT_EQ(piecesOf("def a = (\r  def\rb = 1 def\nc = 1"),
            (Texts{"def a = (\r  ", "def\rb = 1 ", "def\nc = 1"}));
  EXPECT_EQ(piecesOf("\uFEFFdef a = 1"), (Texts{"\uFEFF", "def a = 1"}));
}

TEST(Splitting, KeepsAKeywordThatIsMeantAsAName) {
  for (const char* text :
       {"def f level = level + 1", "def f = let policy x = 1 in\n  policy := 2"}) {
    EXPECT_EQ(piecesOf(text), Texts{text});
  }
}

TEST(Splitting, TypeStartsADeclarationOnlyBeforeAHeader) {
  EXPECT_EQ(piecesOf("def a = f type t = int type 'a u\n= t"),
            (Texts{"def a = f ", "type t = int ", "type 'a u\n= t"}));
  for (const char* text : {"def f type x = 1", "def f\ntype x\n= 1", "def f = let type x = 1 in 2",
                           "def f = type x == 1", "def f {a = b} type x = 1"}) {
    EXPECT_EQ(piecesOf(text), Texts{text});
  }
}

TEST(Splitting, DocumentationIsTheLinesDirectlyAbove) {
  const SourceFile file = parseFile(
      "/// Not.\n\n/// One.\r\n///\r  ///  Two. \ndef a = 1 /// Not.\n//// Not.\ndef b = 1");
  ASSERT_EQ(file.declarations().size(), 3U);
  EXPECT_EQ(file.decl(file.declarations()[1]).doc, "One.\n\n Two.");
  EXPECT_EQ(file.decl(file.declarations()[2]).doc, "");
}

TEST(SourceFiles, PositionsAreClamped) {
  const SourceFile file = parseFile("def a = 1 def é =\r\n  2\rdef c = 3\n");
  const DeclId second = file.declarations()[1];
  EXPECT_EQ(file.lineCount(), 4U);
  EXPECT_EQ(file.line(0), "def a = 1 def é =");
  EXPECT_EQ(file.line(1), "  2");
  EXPECT_EQ(file.line(9), "");
  EXPECT_EQ(file.rangeOf(second, file.decl(second).span), (Range{{0, 10}, {1, 3}}));
  EXPECT_EQ(file.placeAt({0, 99}).decl, second);
  EXPECT_EQ(file.placeAt({0, 99}).offset, 8U);
  EXPECT_EQ(file.placeAt({0, 15}).offset, 4U);
  EXPECT_EQ(file.textIn({{1, 2}, {99, 0}}), "2\rdef c = 3\n");
}

TEST(SourceFiles, AnEditReplacesOnlyWhatItTouches) {
  SourceFile file = parseFile("def a = 1\ndef b = 2\ndef c = 3\n");
  const std::vector before(file.declarations().begin(), file.declarations().end());
  const SourceFile::Change change = file.edit({{1, 8}, {1, 9}}, "\n  4");
  EXPECT_EQ(change.removed, std::vector{before[1]});
  EXPECT_EQ(change.added.size(), 1U);
  EXPECT_EQ(file.startOf(before[2]), (Position{3, 0}));
  EXPECT_TRUE(file.edit({{0, 0}, {0, 0}}, "\n").removed.empty());
  Executor executor;
  EXPECT_EQ(file.replaceAll("\ndef a = 1\ndef c = 3\n", executor).removed, change.added);
}

TEST(SourceFiles, AnEditCanCrossTheSizeLimitBothWays) {
  SourceFile file = parseFile("def a = 1\n//\ndef b = 2\n");
  file.edit({{1, 2}, {1, 2}}, std::string(kMaxSourceBytes, 'x'));
  ASSERT_EQ(file.declarations().size(), 1U);
  EXPECT_EQ(file.decl(file.declarations()[0]).faults.at(0).code(), DiagnosticCode::LimitExceeded);
  file.edit({{1, 0}, {2, 0}}, "");
  EXPECT_EQ(file.text(), "def a = 1\ndef b = 2\n");
  EXPECT_EQ(file.declarations().size(), 2U);
}

constexpr std::array kInsertions{"",          "",
                                 "",          " ",
                                 "\n",        "\r",
                                 "\r\n",      "/",
                                 "//",        "/// doc\n",
                                 "\n/// doc", "\"",
                                 "(",         ")",
                                 ";",         "x",
                                 "é",         "int",
                                 " list",     "-",
                                 "[",         "]",
                                 "def ",      "def",
                                 "level",     " in ",
                                 "let x = ",  "/*",
                                 "\u00A0",    ":=",
                                 "1",         "\ndef g = 1 var",
                                 "type",      "\ntype t = ",
                                 "\ntype t",  " = ",
                                 "{",         "}",
                                 "'a "};

Position randomPosition(std::mt19937& random, std::uint32_t firstLine, std::uint32_t lines) {
  const std::array<std::uint32_t, 4> columns{0, kNone, static_cast<std::uint32_t>(random() % 8),
                                             static_cast<std::uint32_t>(random() % 50)};
  return {firstLine + static_cast<std::uint32_t>(random() % lines), columns.at(random() % 4)};
}

TEST(SourceFiles, RandomEditsEqualAFreshParse) {
  for (std::uint32_t seed = 0; seed < 25; ++seed) {
    std::mt19937 random(seed);
    test::EditedText edited(seed % 5 == 0 ? "" : test::generateProgram(seed, {.maxDepth = 2}));
    Position start;
    for (int step = 0; step < 60; ++step) {
      // Most edits follow the last, so that its tree is used again.
      const bool jumps = random() % 4 == 0;
      start =
          randomPosition(random, jumps ? 0 : start.line, jumps ? edited.file().lineCount() + 1 : 1);
      const Position end =
          random() % 3 == 0 ? std::max(start, randomPosition(random, start.line, 3)) : start;
      const std::string before = edited.text();
      ASSERT_EQ(edited.editFault({start, end}, kInsertions.at(random() % kInsertions.size())), "")
          << "seed " << seed << ", from:\n"
          << before << "\nto:\n"
          << edited.text();
    }
  }
}

TEST(SourceFiles, AWordCanTurnFromNameToTypeAndBack) {
  test::EditedText edited("def f = (g , int list)");
  for (const char* separator : {" ", ":", ",", ":", ";"}) {
    EXPECT_EQ(edited.editFault({{0, 11}, {0, 12}}, separator), "") << edited.text();
  }
}

}  // namespace
}  // namespace dsec
