#include <gtest/gtest.h>

#include "core/syntax/source_file.h"

namespace dsec {
namespace {

std::string repeated(std::string_view part, std::size_t count) {
  std::string text;
  for (std::size_t index = 0; index < count; ++index) text += part;
  return text;
}

struct Nesting {
  const char* start;
  const char* before;
  const char* middle;
  const char* after;
  const char* end;

  [[nodiscard]] std::string text(std::size_t depth) const {
    return start + repeated(before, depth) + middle + repeated(after, depth) + end;
  }
};

void expectTooDeep(const std::string& text) {
  const auto decl = parseDeclaration(text);
  ASSERT_EQ(decl->faults.size(), 1U) << text.substr(0, 40);
  EXPECT_EQ(decl->faults[0].code(), DiagnosticCode::LimitExceeded) << text.substr(0, 40);
  EXPECT_TRUE(decl->broken);
  EXPECT_EQ(decl->name(), "f");
}

TEST(NestingLimit, HoldsForEveryKindOfChain) {
  for (const Nesting& nesting : std::initializer_list<Nesting>{
           {"def f = ", "(", "()", ")", ""},
           {"def f = ", "[", "1", "]", ""},
           {"def f = ", "g (", "1", ")", ""},
           {"def f = ", "(a; ", "1", ")", ""},
           {"def f = ", "let x = 1 in a; ", "x", "", ""},
           {"def f = ", "if a then b else ", "c", "", ""},
           {"def f = ", "match a with | _ -> ", "c", " end", ""},
           {"def f = ", "", "1", " + 1", ""},
           {"def f = ", "1 :: ", "x", "", ""},
           {"def f = ", "", "g", " 1", ""},
           {"def f = ", "!", "x", "", ""},
           {"def f = ", "fun x -> ", "x", "", ""},
           {"def f", " x", " = x", "", ""},
           {"def f : ", "int -> ", "int", "", " = g"},
           {"def f : ", "", "int", " list", " = g"},
           {"def f (", "_ :: ", "_", "", ") = 1"},
       }) {
    EXPECT_FALSE(parseDeclaration(nesting.text(kMaxNesting - 1))->broken) << nesting.text(2);
    expectTooDeep(nesting.text(kMaxNesting + 2));
  }
}

TEST(NestingLimit, HoldsForWhatIsNeverClosed) {
  for (const char* opener : {"(", "[", "let x = ", "if ", "-"}) {
    expectTooDeep("def f = " + repeated(opener, 200000));
  }
}

TEST(NestingLimit, ParametersAddToTheirBody) {
  expectTooDeep("def f = " + repeated("fun" + repeated(" x", 100) + " -> ", 100) + "1");
}

TEST(NestingLimit, LengthIsNotDepth) {
  const auto sequence = parseDeclaration("def f = " + repeated("x := 1;\n", 100000));
  EXPECT_EQ(sequence->children(sequence->body).size(), 100000U);
  for (const std::string& text :
       {"def f = [" + repeated("(1, 2), ", 6000) + "]", "policy P = all" + repeated(" + P", 6000),
        "def f = match x with " + repeated("| 1 -> let y = 1 in y ", 6000) + "end"}) {
    EXPECT_TRUE(parseDeclaration(text)->faults.empty()) << text.substr(0, 40);
  }
}

TEST(NestingLimit, AnyNumberOfCommentsMayStandAnywhere) {
  const std::string comments = repeated("//\n", 70000);
  for (const std::string& text : {"def f = 1" + comments, "def f =" + comments + "1",
                                  repeated("///\n", 70000) + "def f = 1"}) {
    const auto decl = parseDeclaration(text);
    EXPECT_TRUE(decl->faults.empty());
    EXPECT_EQ(decl->textOf(decl->exprs.at(decl->body).span), "1");
  }
  EXPECT_EQ(parseDeclaration("def f = (1 +" + comments + ")")->faults.size(), 1U);
}

}  // namespace
}  // namespace dsec
