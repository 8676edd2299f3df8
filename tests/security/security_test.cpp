#include <fmt/format.h>
#include <gtest/gtest.h>

#include "core/database/database.h"
#include "core/diagnostics/problems.h"
#include "core/diagnostics/show_type.h"
#include "core/query/inspection.h"
#include "tests/support/project.h"

namespace dsec::test {
namespace {

using Codes = std::vector<std::string>;
const std::string kPrelude = "import \"prelude.dsec\"\n";

/// `first`, then `step` with {0} from 1 to `count` and {1} one less.
std::string chain(const std::string& first, const std::string& step, int count) {
  std::string code = kPrelude + first + "\n";
  for (int number = 1; number <= count; ++number) {
    code += fmt::format(fmt::runtime(step), number, number - 1) + "\n";
  }
  return code;
}

std::size_t summarySize(const Project& project, const std::string& def) {
  const NameTable& names = project.workspace.database()[project.main].names;
  return names[names.find(def)].own->scheme->effects.entries.size();
}

TEST(Effects, AreInferredOnEachArrow) {
  for (const auto& [code, type] : std::initializer_list<std::pair<std::string, std::string>>{
           {"def f () = vault := !secret", "unit -[reads High, writes High]-> unit"},
           {"def f () = while !secret do ()", "unit -[termination High]-> unit"},
           {"def f () = fun () -> notice := true", "unit -> unit -[writes public]-> unit"},
           {"def f () = flow Release in !secret", "unit -[declares Release]-> bool"},
           {"def f () requires Release = !secret", "unit -[requires Release]-> bool"},
           {"def f () = allowed Release then flow Audit in ()", "unit -[position 'p]-> unit"},
           {"def f () = spawn at lax @ High do flow all in report := !secret",
            "unit -[writes High, writes auditor]-> unit"},
           {"def f r = r := true", "bool ref @ 'l1 -[writes 'l1]-> unit"},
           {"def f () = let r = ref @ High (fun () -> ()) in let put () = r := (fun () -> notice "
            ":= true) in r",
            "unit -[writes High]-> (unit -[writes public]-> unit) ref @ High"},
       }) {
    Project project(kPrelude + code);
    const auto inferred = Inspection(project.workspace, project.declNamed("f")).typeOfDeclaration();
    ASSERT_TRUE(inferred) << code;
    EXPECT_EQ(showType(project.workspace, project.main, *inferred), type) << code;
  }
}

TEST(Summaries, DoNotGrowAlongAChainOfCalls) {
  for (const auto& [first, step] : std::initializer_list<std::pair<std::string, std::string>>{
           {"def f0 () = vault := !secret", "def f{0} () = f{1} (); f{1} ()"},
           {"def f0 g = g ()", "def f{0} g = f{1} g; f{1} (fun () -> f{1} g)"},
           {"def f0 a b = b := !a", "def f{0} a b = f{1} a b; f{1} b a"},
           {"def f0 g = g ()", "def f{0} g = (flow Audit in f{1} g); f{1} g"},
       }) {
    const Project project(chain(first, step, 40));
    EXPECT_EQ(summarySize(project, "f40"), summarySize(project, "f4")) << step;
  }
}

TEST(Summaries, OfALargeGroupStillCarryTheCallback) {
  Project project(chain("def f0 g = if !secret then g () else f200 g", "def f{0} g = f{1} g", 200) +
                  "thread quiet at lax = f100 (fun () -> vault := true)\n"
                  "thread loud at lax = f100 (fun () -> notice := true)");
  EXPECT_EQ(project.codes(), Codes{"204:illegal-flow"});
}

TEST(Leaks, AreTracedToTheReadThroughALongChain) {
  Project project(chain("def f0 () = !secret", "def f{0} () = f{1} ()", 300) +
                  "thread main at lax = notice := f300 ()");
  const auto problems = problemsOf(project.workspace, project.main, Mechanism::Static);
  ASSERT_EQ(problems.size(), 1U);
  EXPECT_EQ(problems[0].diagnostic.title, "`secret` leaks into `notice`");
  EXPECT_EQ(problems[0].diagnostic.related.front().location.range.start.line, 1U);
  EXPECT_LT(problems[0].diagnostic.related.size(), 16U);
}

TEST(UnusedFlows, AreFoundAmongManyThatAreUsed) {
  const std::string used = "flow Release in notice := !secret;";
  Project project(chain("thread main at lax =", used, 20) + "flow Release in notice := true;\n" +
                  used);
  EXPECT_EQ(project.codes(), Codes{"23:unused-flow"});
}

TEST(Migrations, AreFollowedThroughCallsAndNestedSpawns) {
  Project project(kPrelude +
                  "def ship f = spawn at strict do f ()\n"
                  "thread main at audited = ship (fun () -> spawn at lax do flow Release in notice "
                  ":= !secret)");
  std::string routes;
  for (const Migration& each : migrationsOf(project.workspace, project.declNamed("main"))) {
    routes += fmt::format("{}>{} {} line {};", project.workspace.nameOf(each.from),
                          project.workspace.nameOf(each.to),
                          project.workspace.showPolicy(
                              project.main, project.workspace.lattice().allPairs(each.effect)),
                          each.spawn.range.start.line + 1);
  }
  EXPECT_EQ(routes, "audited>strict {} line 2;strict>lax Release line 3;");
}

}  // namespace
}  // namespace dsec::test
