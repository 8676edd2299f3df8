#include <gtest/gtest.h>

#include <initializer_list>
#include <nlohmann/json.hpp>
#include <string>

#include "host/verify_json.h"
#include "tests/support/repository.h"
#include "tests/verify/verifying.h"

namespace dsec::test {
namespace {

verify::Report judgeBody(const std::string& body, const verify::Options& options = {},
                         Timing timing = Timing::Error) {
  return verifyDiagnosticsOf(Project("import \"prelude.dsec\"\n" + body), options, timing);
}

void expectJudgements(std::initializer_list<VerdictCase> cases) {
  for (const VerdictCase& each : cases) {
    const verify::Report report = judgeBody(each.body, {.maxStates = 20'000});
    EXPECT_EQ(verdictsOf(report), each.verdict) << each.why << "\n" << verify::renderText(report);
    for (const verify::Result& result : report.results) {
      EXPECT_EQ(result.witness.has_value(), result.verdict == verify::Verdict::Confirmed);
      EXPECT_EQ(result.discardedWitnesses, 0U) << each.why;
    }
  }
}

TEST(Diagnostics, EachKindOfLeakIsConfirmed) {
  expectJudgements(
      {{"direct", "confirmed", mainThread("notice := !secret")},
       {"control", "confirmed", mainThread("if !secret then notice := true")},
       {"which cell", "confirmed", mainThread("(if !secret then notice else board) := true")},
       {"a new cell", "confirmed", mainThread("ref @ public !secret")},
       {"termination", "confirmed", mainThread("while !secret do (); notice := true")},
       {"time", "confirmed", mainThread("if !secret then vault := true; notice := true")},
       {"migration", "confirmed", mainThread("if !secret then spawn at lax do ()")},
       {"position", "confirmed", "thread main at lax @ High = allowed Release then notice := true"},
       {"in a child", "confirmed", mainThread("let s = !secret in spawn at strict do notice := s")},
       {"a child of one run", "confirmed",
        mainThread("if !secret then spawn at lax @ High do notice := true")},
       {"in an atomic step", "confirmed", mainThread("atomic (if !secret then notice := true)")},
       {"a read through a bound", "confirmed",
        "var f : (unit -[reads High]-> bool) @ public = fun () -> true\n" +
            mainThread("notice := !f ()")},
       {"a write through a bound", "confirmed",
        "var f : (unit -[writes public]-> unit) @ public = fun () -> ()\n" +
            mainThread("if !secret then !f ()")},
       {"in a function that another thread stores", "confirmed",
        mainThread("let c = ref @ public (fun () -> ()) in "
                   "spawn at lax do c := (fun () -> notice := !secret); !c ()")},
       {"at another of the writes that a call makes to one cell", "confirmed",
        "def post x = if false then notice := x; if false then notice := x; notice := x\n" +
            mainThread("post !secret")},
       {"a missing flow", "confirmed",
        "def tell () requires Release = notice := !secret\n" + mainThread("tell ()")}});
}

TEST(Diagnostics, ALeakIsFoundAtTheEndOfALongRunAndAmongManyValues) {
  std::string colours = "type colour = C0";
  for (int index = 1; index < 2'000; ++index) colours += " | C" + std::to_string(index);
  expectJudgements(
      {{"each read could have found something else", "confirmed",
        "def gather n seen = if n > 0 then gather (n - 1) (!board :: seen) else seen\n" +
            mainThread("let seen = gather 100 [] in notice := !secret && seen != []")},
       {"beside a run without end", "confirmed",
        "def count n = if !board then notice := !secret else count (n + 1)\n" +
            mainThread("count 0")},
       {"a computed constant", "confirmed",
        "var pin : int @ High = 0\n" + mainThread("notice := !pin == 24 * 60")},
       {"one constructor of many", "confirmed",
        colours + "\nvar c : colour @ High = C0\n" + mainThread("notice := !c == C1999")}});
}

TEST(Diagnostics, AFalseAlarmIsRefuted) {
  expectJudgements({{"dead code", "refuted", mainThread("if false then notice := !secret")},
                    {"the same value", "refuted", mainThread("notice := !secret && false")},
                    {"the same write on both branches", "refuted refuted",
                     mainThread("if !secret then notice := true else notice := true")},
                    {"a def that no thread uses", "refuted",
                     "def f () = notice := !secret\n" + mainThread("()")},
                    {"a def that is called only under a flow", "refuted",
                     "def f () = notice := !secret\n" + mainThread("flow Release in f ()")},
                    {"a child covers for its parent", "refuted refuted",
                     mainThread("if !secret then spawn at lax @ High do notice := true "
                                "else (vault := true; notice := true)")},
                    {"ints that other code reads", "refuted",
                     "var n : int @ public = 0\nthread other at lax = n := !n + 1\n" +
                         mainThread("notice := !secret && false; n := !n + 1")},
                    {"a missing flow that hides nothing", "refuted",
                     "def tell () requires Release = vault := !secret\n" + mainThread("tell ()")}});
}

TEST(Diagnostics, OtherLeaksNeitherStandInForOneNorHideIt) {
  const std::string post = "def post x = notice := x\n";
  expectJudgements(
      {{"after a leak of the same read", "confirmed confirmed",
        mainThread("let s = !secret in notice := s; board := s")},
       {"a false alarm after one", "confirmed refuted",
        mainThread("let s = !secret in notice := s; notice := s && false")},
       {"before one", "refuted confirmed",
        mainThread("notice := !secret && false; notice := !secret")},
       {"beside one in another thread", "refuted confirmed",
        mainThread("notice := !secret && false") + "thread other at lax = notice := !secret"},
       {"two calls of one def", "confirmed refuted",
        post + mainThread("post !secret; post (!secret && false)")},
       {"the other way round", "refuted confirmed",
        post + mainThread("let s = !secret in post (s && false); post s")}});
}

TEST(Diagnostics, WhatCannotBeDecidedIsUnknown) {
  expectJudgements(
      {{"a value that nobody names", "unknown",
        "var pin : int @ High = 0\n" + mainThread("notice := !pin * 7 == 70")},
       {"an error with no read and write", "unknown",
        "var f : (unit -> unit) @ public = fun () -> notice := true\n" + mainThread("()")}});
}

// Whichever secret the checker names, one of the two programs has the real leak in the other.
TEST(Diagnostics, AnErrorIsNotRefutedIfAnotherSecretLeaksAtItsPlace) {
  const std::string first =
      verdictsOf(judgeBody(mainThread("notice := (!secret && false) != !vault")));
  const std::string second =
      verdictsOf(judgeBody(mainThread("notice := !secret != (!vault && false)")));
  EXPECT_NE(first, "refuted");
  EXPECT_NE(second, "refuted");
  EXPECT_TRUE(first == "confirmed" || second == "confirmed");
}

TEST(Diagnostics, AnUnconfinedFlowIsConfirmedByARunThatReachesItThere) {
  const std::string strict = "thread main at strict = ";
  const std::string release = "def release () = flow Release in notice := !secret\n";
  expectJudgements(
      {{"at the start", "confirmed", strict + "flow Audit in ()"},
       {"after a migration", "confirmed", release + mainThread("spawn at strict do release ()")},
       {"dead code", "refuted", strict + "if false then flow Audit in notice := true"},
       {"two calls", "confirmed refuted",
        release + strict + "release (); if false then release ()"},
       {"reached only elsewhere", "refuted",
        release + mainThread("release (); spawn at strict do if false then release ()")},
       {"a stored function", "confirmed",
        "var f : (unit -[declares Audit]-> unit) @ public = fun () -> ()\n" + strict + "!f ()"}});
}

TEST(Diagnostics, OptionsChooseAmongThem) {
  const std::string body =
      "thread a at strict = flow Audit in ()\n"
      "thread b at lax = while !secret do (); notice := true\n";
  EXPECT_EQ(judgeBody(body).results.size(), 2U);
  EXPECT_EQ(judgeBody(body, {.thread = "b"}).results.at(0).subject->line, 3U);
  EXPECT_EQ(judgeBody(body, {.properties = {verify::Property::Confinement}}).results.size(), 1U);
  const verify::Result warned = judgeBody(body, {}, Timing::Warn).results.at(1);
  EXPECT_EQ(warned.subject->diagnostic.code, DiagnosticCode::TimingLeak);
  EXPECT_EQ(warned.verdict, verify::Verdict::Confirmed);
  const verify::Report stopped = judgeBody(body, {.stop = [] { return true; }});
  EXPECT_TRUE(stopped.interrupted);
  EXPECT_EQ(verdictsOf(stopped), "unknown unknown");
}

TEST(Diagnostics, AWitnessIsShortAndMarksItsOwnReadAndWrite) {
  const verify::Report report = judgeBody(
      "def spin n = if n > 0 then (vault := true; spin (n - 1))\n"
      "def peek () = !secret\n"
      "def post x = board := x\n"
      "thread main at strict =\n"
      "  notice := !vault;\n"
      "  spin 30;\n"
      "  let s = peek () in\n"
      "  spin 30;\n"
      "  post s;\n"
      "  notice := s && false;\n"
      "  flow Audit in ()\n");
  expectSnapshot("tests/verify/snapshots/diagnostics.txt", verify::renderText(report));
  const nlohmann::json json = host::verifyJson(report)["results"][1];
  EXPECT_EQ(json["verdict"], "confirmed");
  EXPECT_EQ(json["subject"]["line"], 10);
  EXPECT_EQ(json["subject"]["code"], "illegal-flow");
}

}  // namespace
}  // namespace dsec::test
