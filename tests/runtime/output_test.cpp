#include <nlohmann/json.hpp>

#include "host/run_json.h"
#include "tests/runtime/running.h"

namespace dsec::runtime {
namespace {

TEST(Output, TheTraceFollowsThePolicyInForce) {
  std::string trace;
  runSource(R"(
    def peek () = flow Audit in !secret
    thread main at lax =
      let r = ref @ High (peek ()) in
      flow {auditor < admin} in (r := peek (); allowed Audit then spawn at strict do board := true))",
            {.trace = [&](const TraceEvent& event) {
              if (event.thread != "main") return;
              trace += std::string(nameOf(event.kind)) + " " + event.subject + " " + event.outcome +
                       " under " + event.inForce + "\n";
            }});
  EXPECT_EQ(trace, R"(read secret false under Audit
create ref#1 false under {}
read secret false under {admin < auditor, auditor < admin}
write ref#1 false under {auditor < admin}
test Audit true under {auditor < admin}
migration strict main#1 under {auditor < admin}
)");
}

TEST(Output, JsonHasEveryKindOfValueAndTheLackingPairs) {
  const RunResult result = runSource(R"(
    var mixed : (unit * string list * bool ref @ public * (int -> int)) @ public =
      ((), ["a"], board, fun x -> x)
    thread main at lax = spawn at audited do flow Audit + {auditor < admin} in ())",
                                     {.mechanism = Mechanism::Annotated});
  const nlohmann::json json = host::runJson(result, kAnyFile);
  EXPECT_EQ(json["status"], "blocked");
  EXPECT_EQ(json["store"]["mixed"].dump(), R"([null,["a"],{"ref":false},{"fun":true}])");
  EXPECT_EQ(json["threads"][0]["refusal"]["lacking"].dump(), R"([["auditor","admin"]])");
  EXPECT_EQ(json["threads"][0]["refusal"]["line"], 5);
}

TEST(Output, JsonHasRecordsAndVariants) {
  const RunResult result = runSource(R"(
    type reply = Missing | Found of int * string
    type entry = {key : string, replies : reply list}
    var last : entry @ public = {key = "k", replies = [Missing, Found (1, "a")]})");
  EXPECT_EQ(host::runJson(result, kAnyFile)["store"]["last"], nlohmann::json::parse(R"(
    {"key": "k", "replies": [{"constructor": "Missing", "value": null},
                             {"constructor": "Found", "value": [1, "a"]}]})"));
}

TEST(Output, TextCannotControlTheTerminal) {
  EXPECT_EQ(show({Datum::Kind::String, 0, "a\x1b[2J\t"}), R"("a<U+001B>[2J\t")");
}

TEST(Output, AValueThatIsVastOnlyBySharingIsCutShort) {
  const RunResult result = runSource(R"(
    var vast : string list @ public = []
    var after : int @ public = 7
    def copies k x = if k == 0 then [] else x :: copies (k - 1) x
    def double k s = if k == 0 then s else double (k - 1) (s ^ s)
    thread main at lax = vast := copies 1000 (double 20 ("x" ^ double 6 "é")))");
  const Datum& vast = result.store.at(result.store.size() - 2).value;
  EXPECT_EQ(vast.parts.back().kind, Datum::Kind::Omitted);
  EXPECT_FALSE(vast.parts.front().text.ends_with('\xC3')) << "cut inside a character";
  EXPECT_EQ(valueOf(result, "after"), "7");
}

}  // namespace
}  // namespace dsec::runtime
