#include "core/ide/navigation/rename.h"

#include <gtest/gtest.h>

#include "core/ide/navigation/move_files.h"
#include "tests/ide/marks.h"

namespace dsec::test {
namespace {

/// `expected` is the fixture afterwards, or the refusal.
void checkRename(std::string_view fixture, std::string_view name, std::string_view expected) {
  const MarkedProject project(fixture);
  const auto outcome = ide::rename(project.workspace, project.cursorFile, project.cursor, name);
  const auto* refusal = std::get_if<ide::RenameRefusal>(&outcome);
  EXPECT_EQ(refusal != nullptr ? refusal->message : project.textAfter(std::get<0>(outcome)),
            expected)
      << fixture;
}

TEST(Rename, ReachesEveryFileThatSeesTheName) {
  checkRename(R"(import "a.dsec"
level L = {p$0}
//- /a.dsec
principal o, p
//- /b.dsec
import "a.dsec"
var x : int @ p = 0
def f p = flow {p < o} in ref @ p p
//- /c.dsec
principal p, médecin
)",
              "médecin", R"(import "a.dsec"
level L = {médecin}
//- /a.dsec
principal o, médecin
//- /b.dsec
import "a.dsec"
var x : int @ médecin = 0
def f p = flow {médecin < o} in ref @ médecin p
//- /c.dsec
principal p, médecin
)");
}

TEST(Rename, AllowsWhatChangesNoMeaning) {
  checkRename("def f x$0 = x + (let x = 1 in x)", "y", "def f y = y + (let x = 1 in x)");
  checkRename("def g = 1\ndef f x$0 = x", "g", "def g = 1\ndef f g = g");
  checkRename("def f y = let x$0 = y in x", "y", "def f y = let y = y in y");
  checkRename("domain d$0\ndef f e = spawn at d do e ()", "e",
              "domain e\ndef f e = spawn at e do e ()");
  checkRename("def f$0 = 1", "f", "def f = 1");
  checkRename("def f$0 = 1", "list", "def list = 1");
  checkRename("def f (x : 'a$0) : 'a = x", "item", "def f (x : 'item) : 'item = x");
}

TEST(Rename, SeparatesDuplicates) {
  checkRename("def f = 1\ndef f$0 = 2\ndef g = f", "h", "def f = 1\ndef h = 2\ndef g = f");
}

TEST(Rename, ReachesNamesInBrokenCode) {
  checkRename("def g$0 x = x\ndef f y = if g (y +\nlevel L = {} g", "h",
              "def h x = x\ndef f y = if h (y +\nlevel L = {} h");
  checkRename("def f y$0 = (y := ) y } y", "z", "def f z = (z := ) z } z");
}

TEST(Rename, RefusesWhatIsNoName) {
  checkRename("def f$0 = 1", "flow", "`flow` is a reserved word. Choose another name.");
  checkRename("def f$0 = 1", "", "The new name is empty.");
  for (const std::string name : {"_", "1st", "two words", "a-b", " a", "'a", "a//"}) {
    checkRename("def f x$0 = 1", name,
                "`" + name +
                    "` is not a name. Use letters, digits and `_`, with no digit first and not `_` "
                    "alone.");
  }
  checkRename("def f (x : 'a$0) = x", "1",
              "`'1` is not a type variable. Write a name after the quote.");
}

TEST(Rename, RefusesClashes) {
  checkRename("def f$0 = 1\ndomain d", "d",
              "`d` is already declared on line 2. Choose another name.");
  checkRename("def f$0 = 1\n//- /a.dsec\nimport \"main.dsec\"\ndef g = 1\n", "g",
              "`g` is already declared on line 2 of a.dsec. Choose another name.");
  checkRename(
      "def f$0 = 1\n//- /a.dsec\ndef g = 1\n//- /b.dsec\nimport \"main.dsec\"\nimport \"a.dsec\"\n",
      "g",
      "`g` is already declared on line 1 of a.dsec, and b.dsec sees both. Choose another name.");
  for (const char* fixture : {"def f (a$0, b) = 1", "def f a$0 b = 1", "def f b c a$0 = a"}) {
    checkRename(fixture, "b", "`b` is already bound beside `a`, on line 1. Choose another name.");
  }
  checkRename("def f (x : 'a$0) (y : 'b) = x", "'b",
              "`'b` already stands for another type, on line 1. Choose another name.");
}

TEST(Rename, RefusesCaptures) {
  checkRename("def a$0 = 1\ndef f b =\n  a + b", "b",
              "The `a` on line 3 would then mean the local `b` of line 2. Choose another name, or "
              "rename that one first.");
  checkRename("def f a$0 =\n  let b = 1 in\n  a", "b",
              "The `a` on line 3 would then mean the local `b` of line 2. Choose another name, or "
              "rename that one first.");
  for (const char* fixture :
       {"def b = 1\ndef f a$0 = b", "def f b =\n  let a$0 = 1 in b", "def a$0 = 1\ndef f = b",
        "def f b =\n  let rec a$0 x = b x in 1", "def f b l =\n  match l with | a$0 -> b end"}) {
    checkRename(fixture, "b",
                "The `b` on line 2 would then mean what is now `a`. Choose another name.");
  }
}

/// `expected` is the name, or the refusal.
void checkPrepareRename(std::string_view fixture, std::string_view expected) {
  const MarkedProject project(fixture);
  const auto outcome = ide::prepareRename(project.workspace, project.cursorFile, project.cursor);
  if (const auto* target = std::get_if<ide::RenameTarget>(&outcome)) {
    EXPECT_EQ(target->name, expected);
    project.expectMarks({{{project.cursorFile, target->range}}});
  } else {
    EXPECT_EQ(std::get<ide::RenameRefusal>(outcome).message, expected);
  }
}

TEST(PrepareRename, GivesTheNameOrSaysWhyNot) {
  checkPrepareRename("def f cell = !«$0cell»", "cell");
  checkPrepareRename("def f = tr$0ue", "There is no name here to rename.");
  checkPrepareRename("def f = g$0", "`g` is not declared in this file or in one that it imports.");
  checkPrepareRename("import \"pre$0lude.dsec\"",
                     "To change this path, rename the file in the editor; its imports follow.");
}

/// A tag is the new text of its range.
void checkMoves(const std::vector<ide::FileMove>& moves, std::string_view fixture) {
  const MarkedProject project(fixture);
  std::vector<Mark> marks;
  for (const auto& [file, edits] : ide::editsForMoves(project.workspace, moves)) {
    for (const TextEdit& edit : edits) marks.push_back({{file, edit.range}, edit.text});
  }
  project.expectMarks(marks);
}

TEST(MoveFiles, MendsImportsOfAndInTheFile) {
  checkMoves({{"/a.dsec", "/lib/z.dsec"}}, R"(import "«‹lib/z.dsec›a.dsec»"
import "b.dsec"
//- /a.dsec
import "«‹../b.dsec›b.dsec»"
import "/c.dsec"
//- /b.dsec
//- /c.dsec
//- /d.dsec
import "«‹./lib/z.dsec›./a.dsec»"
//- /e.dsec
import "«‹/lib/z.dsec›/a.dsec»"
)");
}

TEST(MoveFiles, LeavesImportsWithinAMovedFolder) {
  checkMoves({{"/lib", "/deep/\"er\""}}, R"(import "«‹deep/\"er\"/a.dsec›lib/a.dsec»"
import "library/c.dsec"
//- /lib/a.dsec
import "b.dsec"
import "«‹../../library/c.dsec›../library/c.dsec»"
//- /lib/b.dsec
//- /library/c.dsec
)");
}

TEST(Rename, KnowsTypesConstructorsAndFields) {
  checkRename("type t$0 = {t : int}\ndef t (x : t) = x.t", "u",
              "type u = {t : int}\ndef t (x : u) = x.t");
  checkRename("type t = A$0 of int | B\ndef f x = match x with | A n -> A n | B -> B end", "C",
              "type t = C of int | B\ndef f x = match x with | C n -> C n | B -> B end");
  checkRename("type 'a$0 t = {n : 'a}", "b", "type 'b t = {n : 'b}");
  checkRename("import std\ndef size$0 = 1", "length", "import std\ndef length = 1");
}

TEST(Rename, PartsAFieldFromTheLocalOfItsName) {
  checkRename("type t = {n$0 : int}\ndef f {n} = n", "m", "type t = {m : int}\ndef f {m = n} = n");
  checkRename("type t = {n : int}\ndef f {n} = n$0", "m", "type t = {n : int}\ndef f {n = m} = m");
}

TEST(Rename, RefusesWhatWouldBeReadOtherwise) {
  checkRename("type t = A$0 | B\ndef f x = x", "x",
              "The `x` on line 2 would then mean what is now `A`. Choose another name.");
  for (const char* name : {"A", "C"}) {
    checkRename("type t = A | B\ndef f (x$0 : t) = x", name,
                std::string("In a pattern, `") + name +
                    "` would be read as a constructor. Choose another name.");
  }
  checkRename("def g$0 x = x\ndef f () = atomic (1)", "atomic",
              "The `atomic` on line 2 would then mean what is now `g`. Choose another name.");
  checkRename("def f g$0 = atomic (1)", "atomic",
              "The `atomic` on line 1 would then mean what is now `g`. Choose another name.");
  checkRename("type t$0 = bool", "int",
              "`int` has a meaning of its own in types. Choose another name.");
  checkRename("import std\ndef size$0 = 1\ndef f = length", "length",
              "The `length` on line 3 would then mean what is now `size`. Choose another name.");
}

TEST(Rename, RefusesWhereItCouldNotBeComplete) {
  checkRename("import std\ndef f = length$0", "size",
              "The library is built in, so its names cannot be changed.");
  checkRename("type a = {n$0 : int}\ntype b = {n : int}\ndef f x = x.n", "m",
              "An error hides which record the `n` on line 3 belongs to. Mend that first.");
}

}  // namespace
}  // namespace dsec::test
