#include "core/ide/format/format.h"

#include <gtest/gtest.h>

#include <array>
#include <filesystem>
#include <random>

#include "core/database/library.h"
#include "core/syntax/tokens.h"
#include "tests/generator/generator.h"
#include "tests/invariants/invariants.h"
#include "tests/invariants/sentences.h"
#include "tests/support/repository.h"

namespace dsec::ide {
namespace {

SourceFile parsed(std::string_view text) {
  Executor executor;
  return {text, executor};
}

void check(const std::string& source, const std::string& expected) {
  EXPECT_EQ(formatText(parsed(source)), expected);
  EXPECT_EQ(test::formattingFault(source), "") << source;
}

TEST(Formatting, HasTheStyleOfTheSnapshot) {
  const std::string source = test::readRepositoryFile("tests/format/untidy.txt");
  test::expectSnapshot("tests/format/snapshots/tidy.txt", formatText(parsed(source)));
  EXPECT_EQ(test::formattingFault(source), "");
}

TEST(Formatting, TidiesBetweenDeclarations) {
  check("", "");
  check(" \n\n", "");
  check("// only", "// only\n");
  check("\n\n  def a=1 def b=2\n\n\n\n\tdef c=3\n\n", "def a = 1\ndef b = 2\n\ndef c = 3\n");
  check("\uFEFF def a=1", "\uFEFFdef a = 1\n");
  check("/// Not about a.\n\ndef a = 1  \n", "/// Not about a.\n\ndef a = 1\n");
  check("def a = b\n/// Not about c.\n;\ndef c = 1\n",
        "def a =\n  b\n    /// Not about c.\n    ;\ndef c = 1\n");
}

TEST(Formatting, KeepsLineEnds) {
  check("def a=b;c\r\ndef d=e;f", "def a =\r\n  b;\r\n  c\r\ndef d =\r\n  e;\r\n  f\r\n");
  check("def a=b;c // d\r", "def a =\r  b;\r  c // d\r");
  check("def a=1\r\ndef b=2\n", "def a = 1\r\ndef b = 2\n");
}

TEST(Formatting, LeavesABrokenDeclarationAlone) {
  check("def a=1\n  def  b=( \n\n\n  def c=3", "def a = 1\n  def  b=( \n\n\ndef c = 3\n");
  check("stray  words\ndef a=1 def  b=", "stray  words\ndef a = 1\ndef  b=");
}

TEST(Formatting, BreaksAfterOneHundredCharacters) {
  std::string text = "\"";
  for (int count = 0; count < 90; ++count) text += "é";
  check("def a=" + text + "\"", "def a = " + text + "\"\n");
  check("def ab=" + text + "\"", "def ab =\n  " + text + "\"\n");
}

TEST(Formatting, ShowsWhereAFlowEnds) {
  check("def f=flow F in a;b", "def f =\n  flow F in a;\n  b\n");
  check("def f=flow F in(a;b);c", "def f =\n  flow F in (\n    a;\n    b\n  );\n  c\n");
  check("def f=flow F in let x=a in b", "def f =\n  flow F in\n    let x = a in\n    b\n");
  check("def f=let x=flow F in a in b", "def f =\n  let x = flow F in a in\n  b\n");
  check("def f=if c then flow F in a else b",
        "def f =\n  if c then\n    flow F in a\n  else\n    b\n");
  check("def f=(flow F in a)+b", "def f = (flow F in a) + b\n");
}

TEST(Formatting, LeavesTheLibraryAsItIs) {
  EXPECT_EQ(formatText(parsed(libraryText())), libraryText());
}

TEST(Formatting, LeavesAHalfTypedTypeAndTheDeclarationAboveIt) {
  check("def a=1\ntype t\ndef b=2", "def a=1\ntype t\ndef b = 2\n");
}

TEST(Formatting, OfARangeTouchesOnlyItsDeclarations) {
  const SourceFile file = parsed("def a=1\n  def b=2\n  def c=3\n");
  const std::vector<TextEdit> expected{{{{1, 0}, {1, 2}}, ""}, {{{1, 7}, {1, 8}}, " = "}};
  EXPECT_EQ(formatEdits(file, Range{{1, 0}, {2, 0}}), expected);
  EXPECT_EQ(formatEdits(file, Range{{1, 4}, {1, 4}}), expected);
  EXPECT_TRUE(formatEdits(parsed("def a = 1\n")).empty());
}

TEST(Formatting, OfDeepNestingStaysSmall) {
  std::string source = "def f = ";
  for (int depth = 0; depth < 4000; ++depth) source += "while a do ";
  EXPECT_LT(formatText(parsed(source + "(a; b)")).size(), 20 * source.size());
}

TEST(Formatting, KeepsItsPromisesOnTheCases) {
  std::size_t count = 0;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(DSEC_SOURCE_DIR "/tests/cases")) {
    if (entry.path().extension() != ".dsec") continue;
    const std::string path = entry.path().lexically_relative(DSEC_SOURCE_DIR).string();
    EXPECT_EQ(test::formattingFault(test::readRepositoryFile(path)), "") << path;
    ++count;
  }
  EXPECT_GT(count, 50U);
}

/// The same tokens, with one of `gaps` in place of some of the spaces between them.
std::string respaced(const std::string& text, std::span<const char* const> gaps,
                     std::uint32_t seed) {
  std::mt19937 random(seed);
  std::string result;
  std::uint32_t read = 0;
  for (const Token& token : tokenize(text)) {
    const std::string_view rest = std::string_view(text).substr(read);
    const bool inArrow = (rest.starts_with('[') && result.ends_with('-')) ||
                         (rest.starts_with("->") && result.ends_with(']'));
    if (inArrow || startsDeclaration(token.kind) || startsTypeDeclaration(text, token) ||
        random() % 4 != 0) {
      result += rest.substr(0, token.span.begin - read);
    } else {
      result += gaps[random() % gaps.size()];
    }
    result += token.textIn(text);
    read = token.span.end;
  }
  return result + text.substr(read);
}

TEST(Formatting, GivesOneLayoutHoweverTheCodeIsSpaced) {
  constexpr std::array kGaps{" ", "   ", "\t", "\u00A0", "\n  "};
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    const std::string program = test::generateProgram(seed);
    ASSERT_EQ(formatText(parsed(respaced(program, kGaps, seed))), formatText(parsed(program)));
  }
}

TEST(Formatting, KeepsItsPromisesOnAllOfTheGrammar) {
  for (std::uint32_t seed = 0; seed < 500; ++seed) {
    const std::string source = test::randomDeclaration(2 * seed) + (seed % 2 == 0 ? " " : "\n  ") +
                               test::randomDeclaration(2 * seed + 1);
    ASSERT_EQ(test::formattingFault(source), "") << source;
  }
}

TEST(Formatting, KeepsItsPromisesWithCommentsAnywhere) {
  constexpr std::array kGaps{" ",         "\n\n\n",       " // a\n",   "\r\n// b\r\n",
                             " /// c \r", "\n\n// d\n\n", "\n/// e\n", " // f\n   // g\n"};
  for (std::uint32_t seed = 0; seed < 100; ++seed) {
    std::string program = respaced(test::generateProgram(seed), kGaps, seed);
    if (seed % 4 == 0) program.insert(program.rfind('=', program.size() * 3 / 4), "(");
    ASSERT_EQ(test::formattingFault(program), "") << program;
  }
}

}  // namespace
}  // namespace dsec::ide
