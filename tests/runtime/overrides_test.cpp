#include "core/runtime/overrides.h"

#include <stdexcept>

#include "tests/runtime/running.h"

namespace dsec::runtime {
namespace {

/// The var's value after a run, or the complaint.
std::string afterSetting(const std::string& assignment) {
  const test::Project project(R"(
    import std
    type 'a box = {item : 'a, count : int}
    type mode = off | level_of of int | Auto
    type boxes = mode option box list
    var shelf : boxes @ public = []
    var mode : mode @ public = off
    var n : int @ public = 0
    var s : string @ public = ""
    var rows : (int * bool list * unit) list @ public = []
    var f : (int -> int) @ public = fun x -> x)");
  RunOptions options;
  try {
    setVar(project.workspace, project.main, assignment, options.initial);
  } catch (const std::invalid_argument& error) {
    return error.what();
  }
  return valueOf(run(project.workspace, project.main, options),
                 assignment.substr(0, assignment.find('=')));
}

TEST(Overrides, AnyLiteralOfTheTypeCanBeSet) {
  EXPECT_EQ(afterSetting("n=-9223372036854775808"), "-9223372036854775808");
  EXPECT_EQ(afterSetting(R"(s="a=\"é\"\n")"), R"("a=\"é\"\n")");
  EXPECT_EQ(afterSetting("rows=[(1, [], ()), (2, true :: [false], ())]"),
            "[(1, [], ()), (2, [true, false], ())]");
}

TEST(Overrides, RecordsAndVariantsAreSetInSourceSyntax) {
  EXPECT_EQ(afterSetting("mode=Auto"), "Auto");
  EXPECT_EQ(afterSetting("mode=level_of (-1)"), "level_of (-1)");
  EXPECT_EQ(afterSetting("shelf=[{count = 2, item = Some off}, {item = None, count = 0}]"),
            "[{item = Some off, count = 2}, {item = None, count = 0}]");
}

TEST(Overrides, AnythingElseIsExplained) {
  for (const auto& [assignment, start] : std::vector<std::pair<std::string, std::string>>{
           {"n", "write VAR=VALUE"},
           {"m=1", "the program has no var `m`; it has "},
           {"n=", "`` is not a literal of type `int`"},
           {"n=true", "`true` is not a literal of type `int`"},
           {"n=1+1", "`1+1` is not a literal"},
           {"n=9223372036854775808", "`9223372036854775808` is not a literal"},
           {"n=1 def x = 2", "`1 def x = 2` is not a literal"},
           {"s=bob", "`bob` is not a literal of type `string`; a string needs double quotes"},
           {"rows=[(1, [2], ())]", "`2` is not a literal of type `bool`"},
           {"rows=[(1, [])]", "`(1, [])` is not a literal"},
           {"mode=On", "`On` is not a literal of type `mode`; it has the constructors `off`, "},
           {"mode=Auto 1", "`Auto 1` is not a literal of type `mode`; `Auto` takes no value"},
           {"mode=level_of",
            "`level_of` is not a literal of type `mode`; `level_of` needs a value"},
           {"shelf=[{item = None}]",
            "`{item = None}` is not a literal of type `mode option box`; `count` is missing"},
           {"shelf=[{item = Some 1, count = 1}]", "`1` is not a literal of type `mode`"},
           {"shelf=[{item = None, count = 1, count = 2}]",
            "`{item = None, count = 1, count = 2}` is not"},
           {"f=fun x -> x", "`fun x -> x` is not a literal of type `int -> int`; functions"},
       }) {
    EXPECT_EQ(afterSetting(assignment).substr(0, start.size()), start);
  }
}

TEST(Overrides, OnlyAWrittenAllowsChangesTheCheck) {
  test::Project project(withPrelude(R"(domain partner
    thread a at strict = flow Audit in report := !secret
    thread b at partner = flow Audit in report := !secret)"));
  std::map<Symbol, PolicyId> allows;
  allowDomain(project.workspace, project.main, "strict=Audit", allows);
  allowDomain(project.workspace, project.main, "partner={admin < auditor}", allows);
  EXPECT_EQ(project.codes(), std::vector<std::string>{"4:unconfined-flow"});
  EXPECT_EQ(allows.size(), 1);
  for (const char* bad : {"strict", "nowhere=Audit", "strict=High", "strict={admin <"}) {
    EXPECT_THROW(allowDomain(project.workspace, project.main, bad, allows), std::invalid_argument)
        << bad;
  }
}

TEST(Overrides, VarsOfOneNameStayApart) {
  const test::Project project(R"(import "near.dsec"
var n : int @ public = 1
//- /near.dsec
import "lib/far.dsec"
//- /lib/far.dsec
var n : int @ public = 2
)");
  RunOptions options;
  setVar(project.workspace, project.main, "lib/far.dsec:n=3", options.initial);
  const RunResult result = run(project.workspace, project.main, options);
  EXPECT_EQ(valueOf(result, "n"), "1");
  EXPECT_EQ(valueOf(result, "lib/far.dsec:n"), "3");
}

}  // namespace
}  // namespace dsec::runtime
