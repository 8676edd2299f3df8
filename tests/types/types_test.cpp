#include <fmt/format.h>
#include <gtest/gtest.h>

#include "core/diagnostics/problems.h"
#include "core/diagnostics/show_type.h"
#include "core/query/inspection.h"
#include "tests/support/project.h"

namespace dsec::test {
namespace {

using Table = std::initializer_list<std::pair<std::string, std::string>>;

using Codes = std::vector<std::string>;

constexpr std::string_view kTypes = R"(
import std
type point = {x : int, y : int}
type size = {x : bool, y : bool}
type spot = {x : int, y : int, z : int}
type 'a box = {content : 'a, isFull : bool}
type ('a, 'b) either = Left of 'a | Right of 'b
type colour = Red | Green | Blue
type path = point list
)";

std::string shapeOfDef(const Project& project) {
  const DeclRef def = project.declNamed("f");
  const Inspection inspection(project.workspace, def);
  return showType(project.workspace, project.main,
                  inspection.shapeOfExpr(project.workspace.decl(def).body).value());
}

std::string typeOfPattern(const Project& project, DeclRef def, PatternId pattern) {
  return showType(project.workspace, project.main,
                  Inspection(project.workspace, def).typeOfPattern(pattern).value());
}

TEST(Types, AreInferred) {
  for (const auto& [code, shape] : Table{
           {"def f x = x", "'a -> 'a"},
           {"def f g h x = g (h x)", "('a -> 'b) -> ('c -> 'a) -> 'c -> 'b"},
           {"def f a b = b := !a", "'a ref @ 'l1 -> 'a ref @ 'l2 -> unit"},
           {"def f a b = [a, b] :: []; !a", "'a ref @ 'l1 -> 'a ref @ 'l1 -> 'a"},
           {"def f a b = a == b", "'a -> 'a -> bool"},
           {"def f () = let same a b = a == b in same \"a\" \"b\"", "unit -> bool"},
           {"def f () = let id x = x in (id 1, id true)", "unit -> int * bool"},
           {"def f () = let (id, n) = ((fun x -> x), 1) in (id n, id ())", "unit -> int * unit"},
           {"def f (x : 'a) (y : 'a) = x + 1", "int -> int -> int"},
           {"def f xs = match xs with | [] -> [] | x :: r -> (x, x) :: f r end",
            "'a list -> ('a * 'a) list"},
           {"def f = Left", "'a -> ('a, 'b) either"},
           {"def f b = {b with isFull = false}", "'a box -> 'a box"},
           {"def f (p : path) = p", "point list -> point list"},
           {"def f () = let {content} = {content = [], isFull = true} in (1 :: content, () :: "
            "content)",
            "unit -> int list * unit list"},
           {"def f () = let none = None in (get_or 1 none, get_or \"\" none)",
            "unit -> int * string"},
           // Where several records have a field.
           {"def f p = p.x + p.z", "spot -> int"},
           {"def f () = {x = 1, y = 2, z = 3}", "unit -> spot"},
           {"def f (s : size) = s.x", "size -> bool"},
           {"def f () : size = {x = true, y = true}", "unit -> size"},
           {"def f (ps : path) = map (fun p -> p.x) ps", "point list -> int list"},
           {"def f () = let p = {x = 1, y = 2} in ([p] : path)", "unit -> point list"},
           {"def f p = p.x + g p def g (p : point) = f p", "point -> int"},
       }) {
    Project project(code + std::string(kTypes));
    EXPECT_EQ(project.codes(), std::vector<std::string>()) << code;
    EXPECT_EQ(shapeOfDef(project), shape);
  }
}

TEST(Types, MissingCasesAreListed) {
  for (const auto& [arms, missing] : Table{
           {"| true -> 0", "false;"},
           {"| [] -> 0 | [_, _] -> 0", "_ :: [];_ :: _ :: _ :: _;"},
           {"| (1, true) -> 0 | (_, false) -> 0", "(_, true);"},
           {"| [] -> 0 | [] :: _ -> 0", "(_ :: _) :: _;"},
           {"| \"a\" -> 0", "_;"},
           {"| Green -> 0", "Red;Blue;"},
           {"| Some Red -> 0 | Some Blue -> 0", "None;Some Green;"},
           {"| Left (Some _) -> 0 | Right [] -> 0", "Left None;Right (_ :: _);"},
           {"| Some (Some 1) -> 0 | None -> 0", "Some None;Some (Some _);"},
           {"| (None, _) -> 0 | (_, None) -> 0", "(Some _, Some _);"},
           {"| {isFull = true} -> 0 | {content = None} -> 0",
            "{content = Some _, isFull = false};"},
       }) {
    Project project("def f x = match x with " + arms + " end" + std::string(kTypes));
    const auto problems = problemsOf(project.workspace, project.main, Mechanism::Static);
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
           "def f p = p.x + p.y",
           "def f p = p.x.x",
           "def f () = Left 1 2",
           "def f () = {x = 1, z = 2}.z + 1",
           "def f (p : point) = {p with content = 1}.x",
       }) {
    EXPECT_EQ(Project(code + std::string(kTypes)).codes(), Codes{"1:type-mismatch"}) << code;
  }
}

TEST(Types, AreKnownInHalfTypedCode) {
  Project project("def f () = let name = \"x\" in if ");
  const DeclRef def = project.declNamed("f");
  const Decl& decl = project.workspace.decl(def);
  ASSERT_TRUE(decl.broken);
  ASSERT_EQ(decl.textOf(decl.patterns[1].span), "name");
  EXPECT_EQ(typeOfPattern(project, def, 1), "string");
}

TEST(Types, AreKnownInADefThatHasNoNameYet) {
  Project project("def (a, b) = a + 1");
  const DeclRef def{project.main, project.workspace.source(project.main).declarations()[0]};
  EXPECT_EQ(typeOfPattern(project, def, 0), "int");
}

TEST(Types, ThatDoubleAreRefusedOnceAndNotAgainInTheirUsers) {
  std::string code = "def f0 x = (x, x)\n";
  for (int step = 1; step < 40; ++step) {
    code += "def f" + std::to_string(step) + " x = f0 (f" + std::to_string(step - 1) + " x)\n";
  }
  EXPECT_EQ(Project(code).codes(), std::vector<std::string>{"15:limit-exceeded"});
}

TEST(Types, AliasesThatDoubleAreRefusedOnce) {
  std::string code = "type t0 = int * int\n";
  for (int step = 1; step < 60; ++step)
    code += fmt::format("type t{0} = t{1} * t{1}\n", step, step - 1);
  EXPECT_EQ(Project(code + "def f (x : t59) = x").codes(), Codes{"15:limit-exceeded"});
}

TEST(Types, AVariantOfThousandsNamesWhatAMatchMisses) {
  std::string type = "type big =";
  std::string arms;
  for (int index = 0; index < 2000; ++index) {
    type += fmt::format(" | C{} of int", index);
    if (index != 1234) arms += fmt::format(" | C{} n -> n", index);
  }
  const auto missingFrom = [&](const std::string& match) {
    Project project(type + "\ndef f x = match x with" + match + " end");
    const auto problems = problemsOf(project.workspace, project.main, Mechanism::Static);
    return std::get<Problem::MissingArms>(problems.at(0).facts).patterns;
  };
  EXPECT_EQ(missingFrom(arms), Codes{"C1234 _"});
  const std::vector<std::string> many = missingFrom(" | C0 n -> n");
  EXPECT_EQ(many.front(), "C1 _");
  EXPECT_EQ(many.back(), "_");
}

TEST(Types, AFieldBelongsToTheRecordThatItWasFoundToBeOf) {
  Project project("def f (s : size) = s.x\ndef g (p : point) = p.x" + std::string(kTypes));
  const Workspace& workspace = project.workspace;
  const DeclRef def = project.declNamed("f");
  const Symbol field = workspace.resolve(def, 1).value();
  EXPECT_EQ(workspace.decl(field.owner).name(), "size");
  EXPECT_EQ(workspace.memberOf(def, 1), (MemberRef{workspace.definitionOf(field.owner), 0}));
  EXPECT_EQ(workspace.usersOf(field), std::vector{def});
}

}  // namespace
}  // namespace dsec::test
