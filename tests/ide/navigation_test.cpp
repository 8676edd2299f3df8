#include <gtest/gtest.h>

#include <array>

#include "core/ide/navigation/definition.h"
#include "core/ide/navigation/document_links.h"
#include "core/ide/navigation/highlights.h"
#include "core/ide/navigation/references.h"
#include "tests/ide/marks.h"

namespace dsec::test {
namespace {

void checkDefinition(std::string_view fixture) {
  const MarkedProject project(fixture);
  std::vector<Mark> marks;
  if (const auto found = ide::definition(project.workspace, project.cursorFile, project.cursor)) {
    marks.push_back({{found->target.file, found->name}});
    EXPECT_TRUE(found->origin.start <= project.cursor && project.cursor <= found->origin.end);
    EXPECT_TRUE(found->target.range.start <= found->name.start &&
                found->name.end <= found->target.range.end);
  }
  project.expectMarks(marks);
}

TEST(Definition, FindsEachKindOfTopLevelName) {
  checkDefinition("def a () = b$0 ()\ndef «b» () = 1");
  checkDefinition("principal a, «b»\nlevel L = {a, $0b}");
  checkDefinition("principal a, «b»\npolicy P = {a < b$0}");
  checkDefinition("level «L» = {}\nvar x : int -[reads $0L]-> int @ public = fun n -> n");
  checkDefinition("policy «P» = {}\ndef f () requires all + P$0 = ()");
  checkDefinition("domain «d»\nthread t at d = spawn at $0d do ()");
  checkDefinition("def «f$0» x = x");
}

TEST(Definition, FollowsTheScopeOfLocals) {
  checkDefinition("def x = 1\ndef f «x» = let x = x$0 in x");
  checkDefinition("def f x = let «x» = x in x$0");
  checkDefinition("def «g» x = x\ndef f () = let g y = g$0 y in g");
  checkDefinition("def f () = let rec «g» y = g$0 y in g");
  checkDefinition("def f l = match l with | (a, «b») :: _ -> b$0 | b -> 0 end");
  checkDefinition("domain «d»\ndef f d = spawn at d$0 do d ()");
  checkDefinition("def g (x : 'a) = x\ndef f (x : «'a») : 'a$0 list = [x]");
}

TEST(Definition, CrossesOneImportOnly) {
  checkDefinition("import \"a.dsec\"\ndef f = g$0\n//- /a.dsec\ndef «g» = 1\n");
  checkDefinition(
      "import \"a.dsec\"\ndef f = g$0\n//- /a.dsec\nimport \"b.dsec\"\n//- /b.dsec\ndef g = 1\n");
  checkDefinition("import \"lib/$0a.dsec\"\n//- /lib/a.dsec\n«»def g = 1\n");
}

TEST(Definition, WorksOnHalfTypedCode) {
  checkDefinition("def «g» x =\ndef f y = if g$0 (y +");
  checkDefinition("def f «y» = let z = (y$0 in\n  if");
  checkDefinition("def «g» = 1\nlevel L = {} g$0");
}

TEST(Definition, HasNothingForWhatIsNoKnownName) {
  for (const char* fixture : {"$0", "def f = nowhere$0", "def f = 1 // f$0", "def f = \"f$0\"",
                              "import \"abs$0ent.dsec\"", "de$0f f = 1"}) {
    checkDefinition(fixture);
  }
}

void checkReferences(std::string_view fixture, bool includeDeclaration = true) {
  const MarkedProject project(fixture);
  std::vector<Mark> marks;
  for (const Location location :
       ide::references(project.workspace, project.cursorFile, project.cursor, includeDeclaration)) {
    marks.push_back({location});
  }
  project.expectMarks(marks);
}

TEST(References, ReachImportersButNotNamesakes) {
  checkReferences(R"(import "a.dsec"
def f x = «g$0» x + (let g = 1 in g)
//- /a.dsec
def «g» x = «g» x // g
//- /b.dsec
import "a.dsec"
def h = [«g», «g»]
//- /c.dsec
def g = 1
def h = g
)");
}

TEST(References, OfLocalsAndTypeVariablesStayInTheirDeclaration) {
  checkReferences("def f «x» = «x$0» + (fun x -> x) «x»\ndef g x = x");
  checkReferences("def f (x : «'a$0») (y : 'b) : «'a» = x\ndef g (x : 'a) = x");
}

TEST(References, CanLeaveOutTheDeclaration) {
  checkReferences("principal a, b$0\nlevel L = {«b»}\npolicy P = {a < «b»}", false);
  checkReferences("def f x$0 = «x»", false);
}

TEST(References, OfAnUnknownNameAreItsOtherUses) {
  checkReferences("def f () = «missing$0» 1\ndef g () = «missing» 2");
}

TEST(References, OfAnImportAreAllImportsOfItsFile) {
  checkReferences("import \"«a$0.dsec»\"\n//- /a.dsec\n//- /x/b.dsec\nimport \"«../a.dsec»\"\n");
}

void checkHighlights(std::string_view fixture) {
  const MarkedProject project(fixture);
  std::vector<Mark> marks;
  for (const auto [range, kind] :
       ide::highlights(project.workspace, project.cursorFile, project.cursor)) {
    marks.push_back({{project.cursorFile, range},
                     std::array{"", "read", "write"}.at(static_cast<std::size_t>(kind))});
  }
  project.expectMarks(marks);
}

TEST(Highlights, TellReadsFromWrites) {
  checkHighlights("var «x» : int @ public = 0\ndef f g = «‹write›x$0» := !«‹read›x»; g «x»");
  checkHighlights("def f «c» = («‹write›c» : int ref @ public) := !(«‹read›c$0»)");
  checkHighlights("import \"a.dsec\"\ndef f = «g$0»\n//- /a.dsec\ndef g = 1\n");
  checkHighlights("def a = «g»\ndef «g» = 1\ndef b = («g» +\ndef c = «g$0»");
  checkHighlights("def f () = «unknown» «unknown$0»");
}

TEST(Highlights, ShowTheKeywordsOfOneConstruct) {
  checkHighlights("def f a = «if» a «then» (if a then 1 else 2) «el$0se» 3");
  checkHighlights("def f a = «let» «rec» g x = let y = x in y «in$0» g");
  checkHighlights("def f a = «match» a «with» | _ -> match a with | _ -> 1 end «$0end»");
  checkHighlights("def f () = «spawn» «at» d @ public «do$0» while true do ()");
  checkHighlights("def f a = «if$0» a + «then»");
}

TEST(Highlights, ShowTheReadsUnderAFlow) {
  checkHighlights("def f a = «flow$0» all «in» (a := «‹read›!a»; spawn at d do a := !a); !a");
}

TEST(DocumentLinks, CoverThePathsThatCanBeRead) {
  const MarkedProject project(
      "import \"«‹/a.dsec›./a.dsec»\"\nimport \"absent.dsec\"\nimport \"\nimport\n//- /a.dsec\n");
  std::vector<Mark> marks;
  for (const auto [range, target] : ide::documentLinks(project.workspace, project.main)) {
    marks.push_back({{project.main, range}, project.workspace.path(target)});
  }
  project.expectMarks(marks);
}

TEST(Definition, KeepsTypesFieldsAndValuesApart) {
  checkDefinition("type «t» = {t : int}\ndef t (x : t$0) = x.t");
  checkDefinition("type t = {«t» : int}\ndef t (x : t) = x.t$0");
  checkDefinition("type t = A | «B» of int\ndef f x = match x with | B$0 _ -> A | _ -> B 1 end");
  checkDefinition("type t = {«n» : int}\ndef f {n$0} = n");
  checkDefinition("type t = {n : int}\ndef f {«n»} = n$0");
  checkDefinition("type «'a» t = {n : 'a$0}");
}

TEST(Definition, FindsTheRecordThatAFieldWasFoundToBeOf) {
  checkDefinition("type a = {n : int}\ntype b = {«n» : int}\ndef f (x : b) = x.n$0");
}

TEST(Definition, LeadsIntoTheLibrary) {
  for (const auto& [code, name] :
       {std::pair("def f = len$0gth", "length"), std::pair("def f = No$0ne", "None"),
        std::pair("def f (x : int op$0tion) = x", "option"), std::pair("import st$0d", "")}) {
    const MarkedProject project(std::string("import std\n") + code);
    const auto found = ide::definition(project.workspace, project.main, project.cursor);
    ASSERT_TRUE(found) << code;
    EXPECT_TRUE(project.workspace.isLibrary(found->target.file));
    EXPECT_EQ(project.textIn({found->target.file, found->name}), name);
  }
}

TEST(References, FindAFieldOfOneRecordAlone) {
  checkReferences(R"(type a = {«n$0» : int, m : int}
type b = {n : int}
def f (x : a) (y : b) n = {x with «n» = y.n + x.«n» + n}
def g {«n», m} = {m = n, «n» = m})");
}

}  // namespace
}  // namespace dsec::test
