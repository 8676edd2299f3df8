#include <fmt/format.h>
#include <gtest/gtest.h>

#include <array>

#include "core/ide/navigation/call_hierarchy.h"
#include "core/ide/outline/folding.h"
#include "core/ide/outline/lenses.h"
#include "core/ide/outline/selection_ranges.h"
#include "core/ide/outline/symbols.h"
#include "core/ide/semantic_tokens.h"
#include "tests/ide/marks.h"

namespace dsec::test {
namespace {

void markOutline(const MarkedProject& project, const std::vector<ide::OutlineItem>& items,
                 const std::string& path, std::vector<Mark>& marks) {
  for (const ide::OutlineItem& item : items) {
    EXPECT_EQ(project.textIn({item.location.file, item.nameRange}), item.name);
    marks.push_back(
        {item.location, path + item.name + (item.detail.empty() ? "" : "|") + item.detail});
    markOutline(project, item.children, path + item.name + ".", marks);
  }
}

/// A tag is the path of names, and the detail.
void checkOutline(std::string_view fixture) {
  const MarkedProject project(fixture);
  std::vector<Mark> marks;
  markOutline(project, ide::documentSymbols(project.workspace, project.main), "", marks);
  project.expectMarks(marks);
}

TEST(DocumentSymbols, ShowEachDeclarationAsWritten) {
  checkOutline(R"(import "prelude.dsec"
principal «‹a›a», «‹b›b»
// Not documentation.
«‹L|{a, b}›/// Both.
level L = {a, // the first
  b}» // trailing
«‹P|{a < b} + all›policy P = {a < b} + all»
«‹d|allows P›domain d allows P»
«‹x|int list @ L›var x : int list @ L = []»
«‹f|(n : int) requires P›def f (n : int) requires P = n»
«‹t|at d @ L›thread t at d @ L = ()»
)");
}

TEST(DocumentSymbols, NestLocalFunctions) {
  checkOutline(R"(«‹f|()›def f () =
  «‹f.g|x›let g x = «‹f.g.h|y›let rec h y = y» in h x» in
  let n = 1 in
  «‹f.k›let k = fun z -> z» in k»)");
}

TEST(DocumentSymbols, KeepBrokenDeclarationsThatHaveAName) {
  checkOutline("stray\n«‹f|x›def f x = (1 +»\ndef\n«‹t|at›thread t at»");
}

void checkSearch(std::string_view query, std::size_t limit, std::string_view expected) {
  const Project project(
      "def recount = 1\ndef count_cases = 1\ndef cat_out = 1\nprincipal Émile, partŁódź\n"
      "//- /a.dsec\ndef count = 1\nlevel Counted = {}\ndef headCount = 1\n");
  std::vector<std::string> names;
  for (const auto& item : ide::workspaceSymbols(project.workspace, query, limit)) {
    names.push_back(item.name);
  }
  EXPECT_EQ(fmt::to_string(fmt::join(names, " ")), expected);
}

TEST(WorkspaceSymbols, PutTheBestMatchesFirst) {
  checkSearch("count", 9, "count count_cases Counted headCount recount");
  checkSearch("count", 2, "count count_cases");
  checkSearch("ccs", 9, "count_cases");
  checkSearch("émi", 9, "Émile");
  checkSearch("łó", 9, "partŁódź");
  checkSearch("", 1, "count");
  checkSearch("xyz", 9, "");
}

/// A tag is the other end of the call.
void checkCalls(bool incoming, std::string_view fixture) {
  const MarkedProject project(fixture);
  const auto item =
      ide::prepareCallHierarchy(project.workspace, project.cursorFile, project.cursor);
  std::vector<Mark> marks;
  if (item) {
    const FileId file = item->location.file;
    const Position name = item->nameRange.start;
    for (const auto& calls : incoming ? ide::incomingCalls(project.workspace, file, name)
                                      : ide::outgoingCalls(project.workspace, file, name)) {
      const FileId caller = (incoming ? calls.other : *item).location.file;
      for (const Range site : calls.sites) marks.push_back({{caller, site}, calls.other.name});
    }
  }
  project.expectMarks(marks);
}

TEST(CallHierarchy, FindsCallersInEveryFile) {
  checkCalls(true, R"(import "a.dsec"
def f () = «‹f›g$0» (); [«‹f›g»]
def shadowed g = g ()
thread t at d = if «‹t›g» (
//- /a.dsec
def g () = «‹g›g» ()
)");
}

TEST(CallHierarchy, FindsCalleesButNotPlainData) {
  checkCalls(false, R"(def limit = 3
var n : int @ public = 0
var hook : (unit -> unit) @ public = g
def g () = ()
def f$0 () = «‹g›g» (); n := !n + limit; hook := «‹g›g»; !«‹hook›hook» ()
)");
  checkCalls(true, "domain d$0\nthread t at d = ()");
}

/// Each fold is `FIRST-LAST`, counted from 1, then `c` for comments or `i` for imports.
void checkFolds(std::string_view fixture, std::string_view expected) {
  const Project project(fixture);
  std::vector<std::string> found;
  for (const ide::Fold& fold : ide::folds(project.workspace, project.main)) {
    found.push_back(fmt::format("{}-{}{}", fold.firstLine + 1, fold.lastLine + 1,
                                std::array{"", "c", "i"}.at(static_cast<std::size_t>(fold.kind))));
  }
  EXPECT_EQ(fmt::to_string(fmt::join(found, " ")), expected) << fixture;
}

TEST(Folding, TakesRunsOfCommentsAndImports) {
  checkFolds("// a\n// b\n\n// c\nimport \"a\"\n\nimport \"b\"\n/// d\n/// e\ndef f = 1 // f\n// g",
             "1-2c 5-7i 8-9c");
}

TEST(Folding, KeepsClosersAndElseInSight) {
  checkFolds(
      "def f a =\n  if a then (\n    1;\n    2\n  ) else if a then\n    3\n  else\n    4\n\n",
      "1-8 2-4 5-6 7-8");
  checkFolds("def f a =\n  if a then\n    1 +\n    2 else\n    3", "1-5 2-3 4-5");
  checkFolds("def f a =\n  match a with\n  | 0 ->\n    1\n  | _ -> 2\n  end", "1-6 2-5 3-4");
  checkFolds("def f a =\n  let l = [\n    1,\n  ] in\n  flow all in\n    l", "1-6 2-4 5-6");
  checkFolds("def f a =\n  while a do (\n    1 +\ndef g = 1", "1-3 2-3");
}

void checkSelections(std::string_view fixture) {
  const MarkedProject project(fixture);
  std::vector<Mark> marks;
  for (const Range range : ide::selectionRanges(project.workspace, project.main, project.cursor)) {
    marks.insert(marks.begin(), {{project.main, range}});
  }
  project.expectMarks(marks);
}

TEST(SelectionRanges, GrowFromATokenToTheFile) {
  checkSelections("««/// Doc.\n«def f x = «1; «g «(««x$0» + 1»)»»»»»\ndef g = 1»");
  checkSelections("«def f () = ««flow «{«««a$0» < b», b < a»}»» in ()»»");
  checkSelections("«def s = «\"«te$0xt»\"»»");
  checkSelections("«def f x = «if «g «$0x»»»»");
  checkSelections("«$0»");
}

/// A tag is the type and the modifiers. Keywords and operators are marked only if `all`.
void checkTokens(std::string_view fixture, bool all = false, std::optional<Range> range = {}) {
  const MarkedProject project(fixture);
  std::vector<Mark> marks;
  for (const auto& token : ide::semanticTokens(project.workspace, project.main, range)) {
    std::string tag(ide::kSemanticTypeNames.at(static_cast<std::size_t>(token.type)));
    if (!all && (tag == "keyword" || tag == "operator")) continue;
    for (std::size_t bit = 0; bit < ide::kSemanticModifierNames.size(); ++bit) {
      if (((token.modifiers >> bit) & 1U) != 0)
        tag.append(".").append(ide::kSemanticModifierNames.at(bit));
    }
    marks.push_back({{project.main, token.range}, tag});
  }
  project.expectMarks(marks);
}

TEST(SemanticTokens, TellTheKindsOfNamesApart) {
  checkTokens(R"(import «‹string›"prelude.dsec"»
«‹comment.documentation›/// Doc.»
thread «‹event.declaration›t» at «‹namespace›lax» @ «‹enum›High» = «‹comment›// Note.»
  allowed «‹macro›Audit» then ref @ «‹enumMember›admin» «‹function›f»
def «‹function.declaration›f» («‹parameter.declaration›int» : «‹typeParameter›'a» «‹type›list») =
  let «‹function.declaration›g» () = «‹parameter›int» in
  let «‹variable.declaration.readonly›n» = «‹number›1» in «‹function›g» «‹variable.readonly›n»
)");
  checkTokens(
      "«‹keyword›def» «‹variable.declaration.readonly›f» «‹operator›:» «‹type›int» «‹operator›-»["
      "«‹keyword›reads» «‹keyword›public»]«‹operator›->» «‹type›int» «‹operator›=» «‹variable›g»",
      true);
}

TEST(SemanticTokens, MarkSecretsAndTheReachOfAFlow) {
  checkTokens(R"(import «‹string›"prelude.dsec"»
def «‹function.declaration›f» () =
  flow «‹macro›Release» in (
    «‹variable.modification.declassified›board» := !«‹variable.confidential.declassified›secret»;
    spawn at «‹namespace.declassified›lax» do !«‹variable.confidential›vault»;
    «‹number.declassified›1»
  );
  «‹variable›notice»
)");
}

TEST(SemanticTokens, GoByPlaceInHalfTypedCode) {
  checkTokens("def «‹function.declaration›f» () = spawn at «‹namespace›no» do flow «‹macro›Pe»");
}

TEST(SemanticTokens, KeepToTheRange) {
  checkTokens("def a = 1\ndef b =\n  «‹number›2»\ndef «‹variable.declaration.readonly›cc» = 3",
              false, Range{{2, 0}, {3, 5}});
}

TEST(Lenses, StandOnEachNamedThread) {
  const MarkedProject project("thread «‹a›a» at d = ()\ndef f = 1\nthread\nthread «‹b›b» at");
  std::vector<Mark> marks;
  for (const auto& [range, thread] : ide::threadLenses(project.workspace, project.main)) {
    marks.push_back({{project.main, range}, thread});
  }
  project.expectMarks(marks);
}

TEST(DocumentSymbols, NestFieldsAndConstructors) {
  checkOutline(R"(«‹t›type 'a t = «‹t.A›A» | «‹t.B|int * ('a list)›B of int * ('a list)»»
«‹r›type r = {«‹r.n|int›n : int»}»
«‹s|r list›type s = r list»)");
}

TEST(SemanticTokens, KnowTypesFieldsAndConstructors) {
  checkTokens(
      "«‹keyword›type» «‹type.declaration›t» «‹operator›=» «‹enumMember.declaration›A» "
      "«‹keyword›of» «‹type›t»",
      true);
  checkTokens(R"(import std
type «‹type.declaration›r» = {«‹property.declaration›n» : «‹type›int»}
def «‹function.declaration›f» {«‹parameter.declaration›n»} =
  atomic («‹enumMember›Some» {«‹property›n» = «‹parameter›n»}.«‹property›n»))");
}

TEST(SemanticTokens, MarkTheLocalsThatCarryASecret) {
  checkTokens(R"(import «‹string›"prelude.dsec"»
def «‹function.declaration›f» () =
  let («‹variable.declaration.readonly.confidential›a», «‹variable.declaration.readonly›b») =
    (!«‹variable.confidential›secret», !«‹variable›board») in
  («‹variable.readonly.confidential›a», «‹variable.readonly›b»))");
}

TEST(SemanticTokens, FollowAChangeInWhatALocalCarries) {
  Project project("import \"prelude.dsec\"\ndef g () = !board\ndef f () = let a = g () in a");
  const auto isConfidential = [&] {
    EXPECT_TRUE(project.workspace.update(project.main));
    return (ide::semanticTokens(project.workspace, project.main).back().modifiers &
            ide::SemanticToken::kConfidential) != 0;
  };
  EXPECT_FALSE(isConfidential());
  project.workspace.edit(project.main, {{1, 12}, {1, 17}}, "vault");
  EXPECT_TRUE(isConfidential());
}

}  // namespace
}  // namespace dsec::test
