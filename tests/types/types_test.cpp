#include <gtest/gtest.h>

#include "core/query/inspection.h"
#include "tests/support/project.h"

namespace dsec::test {
namespace {

using Table = std::initializer_list<std::pair<std::string, std::string>>;

TEST(Types, AreInferred) {
  for (const auto& [code, shape] : Table{
           {"def f x = x", "'a -> 'a"},
           {"def f g h x = g (h x)", "('a -> 'b) -> ('c -> 'a) -> 'c -> 'b"},
           {"def f a b = b := !a", "'a ref @ 'l1 -> 'a ref @ 'l2 -> unit"},
           {"def f a b = [a, b] :: []; !a", "'a ref @ 'l1 -> 'a ref @ 'l1 -> 'a"},
           {"def f a b = a == b", "int -> int -> bool"},
           {"def f () = let same a b = a == b in same \"a\" \"b\"", "unit -> bool"},
           {"def f () = let id x = x in (id 1, id true)", "unit -> int * bool"},
           {"def f () = let (id, n) = ((fun x -> x), 1) in (id n, id ())", "unit -> int * unit"},
           {"def f (x : 'a) (y : 'a) = x + 1", "int -> int -> int"},
           {"def f xs = match xs with | [] -> [] | x :: r -> (x, x) :: f r end",
            "'a list -> ('a * 'a) list"},
       }) {
    Project project(code);
    const DeclRef def = project.declNamed("f");
    EXPECT_EQ(project.codes(), std::vector<std::string>()) << code;
    EXPECT_EQ(Inspection(project.workspace, def).exprShape(project.workspace.decl(def).body),
              shape);
  }
}

TEST(Types, MissingCasesAreListed) {
  for (const auto& [arms, missing] : Table{
           {"| true -> 0", "false;"},
           {"| [] -> 0 | [_, _] -> 0", "_ :: [];_ :: _ :: _ :: _;"},
           {"| (1, true) -> 0 | (_, false) -> 0", "(_, true);"},
           {"| [] -> 0 | [] :: _ -> 0", "(_ :: _) :: _;"},
           {"| \"a\" -> 0", "_;"},
       }) {
    Project project("def f x = match x with " + arms + " end");
    const auto problems = project.workspace.problems(project.main, Mechanism::Static);
    ASSERT_EQ(problems.size(), 1U) << arms;
    std::string found;
    for (const std::string& each : std::get<Problem::MissingArms>(problems[0].facts).patterns) {
      found += each + ";";
    }
    EXPECT_EQ(found, missing);
  }
}

TEST(Types, OneMistakeGivesOneError) {
  for (const std::string code : {
           "def f () = \"a\" + \"b\"",
           "def f () = (\"a\" + \"b\") ^ \"c\"",
           "def add a b = a + b def f () = add \"a\" \"b\"",
           "def f () = (if true then 1 else \"a\") ^ \"b\"",
           "def f () = if true then g 1 else 1 + true def g n = f ()",
       }) {
    EXPECT_EQ(Project(code).codes(), std::vector<std::string>{"1:type-mismatch"}) << code;
  }
}

TEST(Types, AreKnownInHalfTypedCode) {
  Project project("def f () = let name = \"x\" in if ");
  const DeclRef def = project.declNamed("f");
  const Decl& decl = project.workspace.decl(def);
  ASSERT_TRUE(decl.broken);
  ASSERT_EQ(decl.textOf(decl.patterns[1].span), "name");
  EXPECT_EQ(Inspection(project.workspace, def).patternType(1), "string");
}

TEST(Types, AreKnownInADefThatHasNoNameYet) {
  Project project("def (a, b) = a + 1");
  const DeclRef def{project.main, project.workspace.source(project.main).declarations()[0]};
  EXPECT_EQ(Inspection(project.workspace, def).patternType(0), "int");
}

TEST(Types, ThatDoubleAreRefusedOnceAndNotAgainInTheirUsers) {
  std::string code = "def f0 x = (x, x)\n";
  for (int step = 1; step < 40; ++step) {
    code += "def f" + std::to_string(step) + " x = f0 (f" + std::to_string(step - 1) + " x)\n";
  }
  EXPECT_EQ(Project(code).codes(), std::vector<std::string>{"15:limit-exceeded"});
}

}  // namespace
}  // namespace dsec::test
