#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "host/verify_json.h"
#include "tests/support/repository.h"
#include "tests/verify/verifying.h"

namespace dsec::test {
namespace {

const std::string kEndlessCounter =
    "def count n = notice := true; count (n + 1)\nthread main at lax = count 0\n";

TEST(VerifyText, MatchesTheSnapshot) {
  std::string shown;
  for (const char* body : {
           "thread main at strict =\n  board := true;\n  notice := !secret\n",
           "thread main at lax =\n  while !secret do ();\n  notice := true\n",
           "thread main at lax =\n  if !secret then\n    notice := true\n  else\n    vault := "
           "true\n",
           "thread main at lax @ High =\n  allowed Release then notice := true\n",
           "thread main at lax =\n  if !board then\n    spawn at strict do\n"
           "      flow Release in notice := !secret\n",
           "thread main at strict =\n  if !secret then notice := true else notice := true\n",
           "domain far\nvar pin : int @ High = 0\nthread main at strict =\n  vault := !pin > 9\n",
           "var hook : (unit -[writes public]-> unit) @ High = fun () -> ()\n"
           "thread main at lax =\n  !hook ()\n",
           "thread main at strict =\n  secret := false; // too late\n  notice := !secret\n",
           "thread main at strict =\n  let a = !secret in\n  let b = !vault in\n  notice := b == b "
           "&& a\n",
           "thread main at lax @ High =\n  vault := !board;\n  allowed Release then notice := "
           "true\n",
           "def post () = notice := true\nthread main at audited =\n  flow Release in\n    post "
           "()\n",
       }) {
    shown += std::string("======\n") + body + "------\n" + verify::renderText(verifyBody(body));
  }
  expectSnapshot("tests/verify/snapshots/reports.txt", shown);
}

TEST(VerifyText, ShortensLongRunsAndKeepsControlCharactersOut) {
  const verify::Report report = verifyBody(
      "def wait n = if n > 0 then wait (n - 1) // \x1b[2J\n"
      "thread main at lax = wait 500; notice := !secret",
      {.properties = {verify::Property::NonDisclosure}});
  ASSERT_EQ(verdictsOf(report), "violated");
  EXPECT_LT(report.results[0].witness->runs[0].steps.size(), 40U);
  const std::string text = verify::renderText(report);
  EXPECT_NE(text.find("more steps"), std::string::npos);
  EXPECT_EQ(text.find('\x1b'), std::string::npos);
}

TEST(VerifyText, NamesOtherFilesAndShowsThePartOfALongLineThatMatters) {
  std::string padding;
  for (int count = 0; count < 40; ++count) padding += "\"é//\"; ";
  const Project project(
      "import \"prelude.dsec\"\nimport \"lib.dsec\"\n"
      "thread main at strict = tell !secret\n"
      "//- /lib.dsec\nimport \"prelude.dsec\"\ndef tell x = " +
      padding + "notice := x // public\n");
  expectSnapshot("tests/verify/snapshots/two-files.txt",
                 verify::renderText(verify::verifyProgram(project.workspace, project.main), 80));
}

TEST(VerifyJson, GivesBothRunsWithTheirMarks) {
  const nlohmann::json results =
      host::verifyJson(verifyBody("thread é at lax =\n  \"ü\"; notice := !secret"))["results"];
  EXPECT_EQ(results[1]["property"], "confinement");
  EXPECT_EQ(results[1]["verdict"], "holds");
  EXPECT_TRUE(results[1]["witness"].is_null());
  const nlohmann::json& witness = results[0]["witness"];
  EXPECT_EQ(witness["observer"], "public");
  ASSERT_EQ(witness["runs"].size(), 2U);
  EXPECT_EQ(witness["runs"][0]["steps"][0], nlohmann::json::parse(R"({
    "file": "/main.dsec", "line": 3, "column": 18, "thread": "é", "domain": "lax", "row": 0,
    "source": "\"ü\"; notice := !secret", "action": "reads false from `secret`", "mark": "parts"})"));
  EXPECT_EQ(witness["runs"][0]["steps"][1]["mark"], "unmatched");
  EXPECT_EQ(witness["runs"][1]["steps"][0]["action"], "reads true from `secret`");
}

TEST(VerifyOptions, OneThreadIsVerifiedAlone) {
  const std::string body = "thread bad at strict = notice := !secret\nthread good at lax = ()";
  EXPECT_EQ(verdictsOf(verifyBody(body, {.thread = "good"})), "holds holds holds");
  EXPECT_EQ(verdictsOf(verifyBody(body, {.thread = "bad"})), "violated holds violated");
  EXPECT_EQ(verifyBody(body, {.thread = "ugly"}).refusal,
            "the program has no thread `ugly`; it has bad, good");
}

TEST(VerifyOptions, AThreadIsNamedAsForRun) {
  const Project project(
      "import \"a.dsec\"\nimport \"mid.dsec\"\n"
      "//- /a.dsec\nimport \"prelude.dsec\"\nthread t at strict = notice := !secret\n"
      "//- /mid.dsec\nimport \"b.dsec\"\n"
      "//- /b.dsec\ndomain far allows {}\nthread t at far = ()\n");
  const auto verdictsFor = [&](const char* thread) {
    return verdictsOf(verify::verifyProgram(project.workspace, project.main, {.thread = thread}));
  };
  EXPECT_EQ(verdictsFor("t"), "violated holds violated");
  EXPECT_EQ(verdictsFor("b.dsec:t"), "holds holds holds");
}

TEST(VerifyText, UnknownFirstSaysWhetherTheCheckerPassedTheProgram) {
  const std::string pin = "var pin : int @ High = 0\n";
  const verify::Result passed = verifyBody(pin + mainThread("vault := !pin > 9")).results[0];
  EXPECT_TRUE(
      passed.notes.at(0).starts_with("The checker passed this program, and no leak was found in " +
                                     std::to_string(passed.states) + " states."));
  const verify::Result rejected =
      verifyBody(pin + mainThread("notice := !pin * 7 == 70")).results[0];
  EXPECT_EQ(rejected.notes.at(0),
            "No leak was found in " + std::to_string(rejected.states) + " states.");
}

TEST(VerifyOptions, ADomainOfUnknownPolicyCanBeGivenOne) {
  const Project project(
      "import \"prelude.dsec\"\ndomain far\nthread main at far = flow Release in notice := "
      "!secret");
  const Workspace& workspace = project.workspace;
  verify::Options options;
  EXPECT_EQ(verdictsOf(verify::verifyProgram(workspace, project.main, options)),
            "holds violated violated");
  options.allows[Symbol{project.declNamed("far")}] =
      *workspace.parsePolicy(project.main, "Release");
  EXPECT_EQ(verdictsOf(verify::verifyProgram(workspace, project.main, options)),
            "holds holds holds");
}

TEST(VerifyOptions, AProgramThatCannotRunIsRefused) {
  for (const char* body :
       {"thread main at lax = notice := 1", "thread main at lax = (", "import \"no\""}) {
    const verify::Report report = verifyBody(body);
    EXPECT_NE(report.refusal, "") << body;
    for (const verify::Result& result : report.results) {
      EXPECT_EQ(result.verdict, verify::Verdict::Unknown);
    }
  }
}

TEST(VerifyOptions, NoBoundTurnsALeakIntoAPass) {
  const std::string body =
      "thread main at strict = board := !notice; board := !notice; flow Audit in notice := !secret";
  for (std::size_t bound = 0; bound < 40; ++bound) {
    const std::string verdicts = verdictsOf(verifyBody(body, {.maxStates = bound, .maxValues = 0}));
    EXPECT_EQ(verdicts.find("holds"), std::string::npos) << bound;
  }
}

TEST(VerifyOptions, WhatGrowsWithoutEndIsUnknown) {
  for (const char* def :
       {"def grow x = notice := true; grow (x ^ x ^ \"!\")\ndef start = \"\"",
        "def grow x = notice := true; grow (ref @ public true :: x)\ndef start = []",
        "def grow x = notice := true; grow x; ()\ndef start = ()"}) {
    const verify::Report report =
        verifyBody(std::string(def) + "\nthread main at lax = vault := true; grow start",
                   {.maxStates = 2'000});
    EXPECT_EQ(verdictsOf(report), "unknown holds unknown") << def;
  }
}

TEST(VerifyOptions, ALongSearchReportsProgressAndStops) {
  std::size_t reported = 0;
  const verify::Report report = verifyBody(
      kEndlessCounter, {.stop = [&] { return reported > 0; },
                        .progress = [&](const verify::Progress& now) { reported = now.states; }});
  EXPECT_TRUE(report.interrupted);
  EXPECT_EQ(verdictsOf(report), "unknown unknown unknown");
  EXPECT_GT(reported, 0U);
  EXPECT_LT(report.results[0].states, 2 * reported);
  EXPECT_EQ(report.results[1].states, 0U);
}

}  // namespace
}  // namespace dsec::test
