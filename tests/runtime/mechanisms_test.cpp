#include <fmt/format.h>

#include "tests/runtime/running.h"

namespace dsec::runtime {
namespace {

constexpr const char* kCargo = R"(
def quiet () = board := true
def loud () = flow Release in notice := !secret
def polite () = allowed Release then loud ()
def ship f = spawn at strict do f ()
def each f xs = match xs with | [] -> () | x :: rest -> f x; each f rest end
)";

std::string endOf(const std::string& source, Mechanism mechanism) {
  return std::string(nameOf(runSource(kCargo + source, {.mechanism = mechanism}).status));
}

/// `route` takes a function `$` to `strict`. Both mechanisms must refuse just the one that
/// declares, even after the same code has carried the others.
void expectOnlyLoudIsRefused(const std::string& defs, const std::string& route) {
  const auto carrying = [&](const std::string& cargo) {
    std::string text = route;
    return "(" + text.replace(text.find('$'), 1, cargo) + "); ";
  };
  const std::string harmless =
      defs + "\nthread main at lax = " + carrying("quiet") + carrying("polite");
  for (const Mechanism mechanism : {Mechanism::Annotated, Mechanism::Dynamic}) {
    SCOPED_TRACE(fmt::format("{}\n{}\nunder {}", defs, route, nameOf(mechanism)));
    EXPECT_EQ(endOf(harmless, mechanism), "finished");
    const RunResult result = runSource(kCargo + harmless + "vault := true; " + carrying("loud"),
                                       {.mechanism = mechanism});
    EXPECT_EQ(nameOf(result.status), "blocked");
    EXPECT_EQ(valueOf(result, "vault"), "true");
    for (const Refusal& refusal : result.refusals)
      EXPECT_EQ(showLacking(refusal), "{admin < public}");
  }
}

TEST(Mechanisms, FollowPolymorphicDefs) {
  expectOnlyLoudIsRefused("", "ship $");
  expectOnlyLoudIsRefused("def a f = ship f\ndef b f = a (fun () -> f ())", "b $");
  expectOnlyLoudIsRefused("def alias = ship", "alias $");
  expectOnlyLoudIsRefused("def both = (ship, 1)", "let (s, _) = both in s $");
  expectOnlyLoudIsRefused("def later f () = spawn at strict do f ()", "let go = later $ in go ()");
  expectOnlyLoudIsRefused("def apply g x = g x", "apply ship $");
  expectOnlyLoudIsRefused("def via f = spawn at lax do spawn at strict do f ()", "via $");
  expectOnlyLoudIsRefused("def guard f = allowed Release then ship f", "guard $");
  expectOnlyLoudIsRefused("def call g x = spawn at strict do g x", "call (fun f -> f ()) $");
}

TEST(Mechanisms, FollowRecursion) {
  expectOnlyLoudIsRefused("def r f k = if k > 0 then r f (k - 1) else ship f", "r $ 3");
  expectOnlyLoudIsRefused(
      "def a f k = if k > 0 then b f (k - 1) else spawn at strict do f ()\ndef b f k = a f k",
      "b $ 3");
  expectOnlyLoudIsRefused("def hop f k = spawn at strict do if k > 0 then hop f (k - 1) else f ()",
                          "hop $ 3");
  expectOnlyLoudIsRefused("", "let rec r f k = if k > 0 then r f (k - 1) else ship f in r $ 3");
  expectOnlyLoudIsRefused(
      "def go f = let rec r k = if k > 0 then r (k - 1) else f () in "
      "spawn at strict do r 2",
      "go $");
  expectOnlyLoudIsRefused(
      "def go f = let rec r k = if k > 0 then spawn at strict do r 0 else f () "
      "in r 1",
      "go $");
}

TEST(Mechanisms, FollowLocalFunctions) {
  const std::string twice = "s quiet; s f";
  for (const std::string binding : {
           "let s g = spawn at strict do g ()",
           "let t g = ship g in let s g = t g",
           "let t g = ship g in let s = t",
           "let (_, (s, _)) = (1, ((fun g -> spawn at strict do g ()), 2))",
           "let rec s g = if false then s g else spawn at strict do g ()",
           "let s g = (let inner h = spawn at strict do (g (); h ()) in inner quiet)",
           "let run g = g () in let s g = spawn at strict do (run quiet; run g)",
       }) {
    expectOnlyLoudIsRefused(fmt::format("def go f = {} in {}", binding, twice), "go $");
    expectOnlyLoudIsRefused("", fmt::format("let f = $ in {} in {}", binding, twice));
  }
  expectOnlyLoudIsRefused("def go f = let s g = spawn at strict do (f (); g ()) in s quiet",
                          "go $");
  expectOnlyLoudIsRefused("def go f = let s g = ship g in spawn at lax do (s quiet; s f)", "go $");
}

TEST(Mechanisms, FollowData) {
  expectOnlyLoudIsRefused("def go p = spawn at strict do let (_, f) = p in f ()", "go (loud, $)");
  expectOnlyLoudIsRefused("def go fs = spawn at strict do each (fun f -> f ()) fs",
                          "go [quiet, $]");
  expectOnlyLoudIsRefused("def go ps = spawn at strict do each (each (fun (_, f) -> f ())) ps",
                          "go [[], [(1, quiet)], [(2, $)]]");
  expectOnlyLoudIsRefused("def go r = spawn at strict do !r ()", "go (ref @ public $)");
  expectOnlyLoudIsRefused("def box f = ref @ public f\ndef go r = spawn at strict do !r ()",
                          "go (box $)");
  expectOnlyLoudIsRefused(
      "def go f = let box g = ref @ public [g] in let (a, b) = (box loud, box f) in "
      "spawn at strict do each (fun g -> g ()) !b",
      "go $");
  expectOnlyLoudIsRefused("def go make = spawn at strict do make () ()", "go (fun () -> $)");
}

TEST(Mechanisms, FollowRecordsAndVariants) {
  const std::string defs = R"(
    import std
    type ('a, 'b) two = {used : 'a, spare : 'b}
    type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
    type 'a slot = {cell : 'a ref @ public}
    def walk t = match t with | Leaf -> () | Node (l, f, r) -> walk l; f (); walk r end
    def perform o = match o with | Some f -> f () | None -> () end
  )";
  for (const char* route : {
           "let r = {used = $, spare = loud} in spawn at strict do r.used ()",
           "let r = {used = quiet, spare = 1} in let s = {r with used = $} in ship s.used",
           "let o = Some $ in spawn at strict do perform o",
           "let make = Some in let f = $ in spawn at strict do perform (make f)",
           "let os = map Some [quiet, $] in spawn at strict do iter perform os",
           "let t = Node (Node (Leaf, $, Leaf), quiet, Leaf) in spawn at strict do walk t",
           "let s = {cell = ref @ public quiet} in s.cell := $; spawn at strict do !(s.cell) ()",
           "let c = ref @ public None in c := Some $; spawn at strict do perform !c",
           "let c = ref @ public (Some (fun () -> ship $)) in perform !c",
           "let f = $ in spawn at strict do atomic (f ())",
       }) {
    expectOnlyLoudIsRefused(defs, route);
  }
}

TEST(Mechanisms, AFunctionInADeclaredTypeCountsByItsBound) {
  const std::string source = R"(
    type job = Skip | Job of (unit -[declares Audit]-> unit)
    thread main at lax =
      let j = Job (fun () -> ()) in
      spawn at strict do match j with | Job f -> f () | Skip -> () end)";
  EXPECT_EQ(endOf(source, Mechanism::Annotated), "blocked");
  EXPECT_EQ(endOf(source, Mechanism::Dynamic), "blocked");
}

/// Each round doubles the sets of tests under which `loud` may be called.
std::string doubledThroughDefs(const std::string& domain) {
  std::string source = fmt::format("def s16 f g = spawn at {} do f ()\n", domain);
  for (int round = 0; round < 16; ++round) {
    source += fmt::format(
        "principal p{0}\n"
        "def s{0} f g = let k () = (f (); allowed {{p{0} < admin}} then g ()) in s{1} k k\n",
        round, round + 1);
  }
  return source + "thread main at lax = s0 loud loud";
}

TEST(Mechanisms, AnEffectTooLargeToAnnotateIsJudgedAsTheCheckerDid) {
  const std::string quietly = "def loud () = flow Release in notice := !secret\n";
  const RunOptions options{.mechanism = Mechanism::Annotated};
  EXPECT_EQ(nameOf(runSource(quietly + doubledThroughDefs("lax"), options).status), "finished");
  const RunResult refused = runSource(quietly + doubledThroughDefs("strict"), options);
  ASSERT_EQ(refused.refusals.size(), 1);
  EXPECT_EQ(refused.refusals[0].location.range.start.line, 2);
}

TEST(Mechanisms, AnEffectTooLargeToInferIsJudgedAsTheCheckerDid) {
  std::string principals;
  std::string body;
  for (int round = 0; round < 16; ++round) {
    principals += fmt::format("principal p{0}, q{0}\n", round);
    body += fmt::format(
        "(let f = !c in c := fun () -> "
        "(allowed {{p{0} < admin}} then f () else allowed {{q{0} < admin}} then f ()));\n",
        round);
  }
  EXPECT_EQ(endOf(principals + "thread main at lax = let c = ref @ public loud in " + body +
                      "let f = !c in spawn at lax do f ()",
                  Mechanism::Dynamic),
            "finished");
}

TEST(Mechanisms, AWideEffectInsideManyCallsIsNoObstacle) {
  std::string source = "def id x = x\n";
  std::string writes;
  std::string calls;
  constexpr std::size_t kWidth = 1200;
  for (std::size_t index = 0; index < kWidth; ++index) {
    source += fmt::format("principal p{0}\nvar v{0} : int @ p{0} = 0\n", index);
    writes += fmt::format("v{} := 1; ", index);
    calls += "id (";
  }
  source += fmt::format(R"(domain partner
    def wide () = {}
    thread main at partner = spawn at lax do quiet (); {}wide (){})",
                        writes, calls, std::string(kWidth, ')'));
  EXPECT_EQ(endOf(source, Mechanism::Annotated), "finished");
  EXPECT_EQ(endOf(source, Mechanism::Dynamic), "finished");
}

TEST(Mechanisms, FollowCellsMadeInPolymorphicCode) {
  const std::string defs = R"(
    def box x = ref @ public x
    def empty () = box []
    def channel () = let r = empty () in ((fun x -> r := x :: !r), fun () -> !r)
    def ping x k = if k > 0 then pong x (k - 1) else box (x, k)
    def pong x k = ping x k
    def run_all fs = each (fun f -> f ()) fs
    def hidden f = let r = box f in fun () -> !r ()
  )";
  for (const char* route : {
           "let r = empty () in r := [$]; ship (fun () -> run_all !r)",
           ("let (put, _) = channel () in put loud; "
            "let (put, get) = channel () in put $; ship (fun () -> run_all (get ()))"),
           "let r = pong $ 3 in spawn at strict do let (f, _) = !r in f ()",
           "let r = box (box quiet) in !r := $; spawn at strict do !(!r) ()",
           "let r = box (fun f -> f ()) in spawn at strict do !r $",
           "let r = box (fun () -> $) in spawn at strict do !r () ()",
           "let r = box quiet in let set g = r := g in set $; spawn at strict do !r ()",
           "let r = box quiet in let go g = (r := g; spawn at strict do !r ()) in go $",
           "let r = box quiet in spawn at strict do (r := $; !r ())",
           "let _ = hidden loud in ship (hidden $)",
           "let r = box ship in !r $",
           "let rs = [(1, box $)] in spawn at strict do each (fun (_, r) -> !r ()) rs",
       }) {
    expectOnlyLoudIsRefused(defs, route);
  }
}

TEST(Mechanisms, FollowCodeThatSpawnsThroughOthers) {
  expectOnlyLoudIsRefused("def shippers = [ship, fun f -> ship f]", "each (fun s -> s $) shippers");
  expectOnlyLoudIsRefused("def id x = x", "id (id ship) (id $)");
  expectOnlyLoudIsRefused(
      "def a f k = let via g = b g k in via f\n"
      "def b f k = if k > 0 then a f (k - 1) else let s g = spawn at strict do g () in s f",
      "a $ 2");
  expectOnlyLoudIsRefused("def a f k = if k > 0 then c () else ship f\ndef c () = a quiet 0",
                          "a $ 0");
  expectOnlyLoudIsRefused("def twice s f = s f; s f", "twice (twice ship) $");
  expectOnlyLoudIsRefused("def tested f = spawn at strict do allowed Audit then () else f ()",
                          "tested $");
}

TEST(Mechanisms, PlainDataTravelsWhateverItsType) {
  for (
      const char* route : {
          R"(let (a, b) = ("x", "y") in ship (fun () -> if a == b then () else $ ()))",
          R"(let pick a b = fun () -> if a == b then a else b in let p = pick "x" "y" in
              spawn at strict do if p () ^ "!" != "" then $ ())",
          R"(let same a b = a == b in spawn at strict do if same true false then () else $ ())",
          R"(let none = [] in spawn at strict do (each (fun f -> f ()) none; each not_ none; $ ()))",
          R"(let r = ref @ High "x" in let get () = !r in spawn at strict do (get () ^ ""; $ ()))",
          R"(let k (x : 'a) (y : 'a) = y in spawn at strict do k quiet $ ())",
      }) {
    expectOnlyLoudIsRefused("def not_ x = not x", route);
  }
}

TEST(Mechanisms, AnEffectRemembersTheTestsAroundItsCalls) {
  const std::string source = R"(
    def asking f = fun () -> allowed {auditor < public} then f ()
    def send f = spawn at audited do asking f ()
    thread main at lax = send loud; board := true; ship (asking loud))";
  for (const Mechanism mechanism : {Mechanism::Annotated, Mechanism::Dynamic}) {
    const RunResult result = runSource(kCargo + source, {.mechanism = mechanism});
    EXPECT_EQ(valueOf(result, "board"), "true");
    ASSERT_EQ(result.refusals.size(), 1);
    EXPECT_EQ(result.refusals[0].domain, "strict");
  }
}

TEST(Mechanisms, ACellCountsByItsTypeNotItsContent) {
  for (const Mechanism mechanism : {Mechanism::Annotated, Mechanism::Dynamic}) {
    EXPECT_EQ(endOf("thread main at lax = let r = ref @ public quiet in "
                    "spawn at strict do !r (); r := loud",
                    mechanism),
              "blocked");
    EXPECT_EQ(endOf("def box f = ref @ public f\nthread main at lax = let r = box quiet in "
                    "spawn at strict do !r (); r := loud",
                    mechanism),
              "blocked");
    EXPECT_EQ(endOf("var hook : (unit -[declares Audit]-> unit) @ public = fun () -> ()\n"
                    "def go r = spawn at strict do !r ()\nthread main at lax = go hook",
                    mechanism),
              "blocked");
  }
}

TEST(Mechanisms, OnlyDynamicSeesTheActualValue) {
  for (const std::string body : {
           "ship (if true then quiet else loud)",
           "let r = ref @ public loud in r := quiet; ship !r",
           "match [loud, quiet] with | _ :: fs -> spawn at strict do each (fun f -> f ()) fs | _ "
           "-> () end",
       }) {
    EXPECT_EQ(endOf("thread main at lax = " + body, Mechanism::Dynamic), "finished") << body;
    EXPECT_EQ(endOf("thread main at lax = " + body, Mechanism::Annotated), "blocked") << body;
  }
}

TEST(Mechanisms, StaticNeverRefuses) {
  EXPECT_EQ(endOf("thread main at lax = ship loud", Mechanism::Static), "finished");
}

TEST(Mechanisms, DeepAndSharedClosuresAreTypedOnce) {
  expectOnlyLoudIsRefused("def wrap f k = if k == 0 then f else wrap (fun () -> f ()) (k - 1)",
                          "ship (wrap $ 1000)");
  expectOnlyLoudIsRefused(
      "def join f g = fun () -> if true then f () else g ()\n"
      "def tower f k = if k == 0 then f else tower (join f f) (k - 1)",
      "ship (tower $ 100)");
}

TEST(Mechanisms, ADomainOfUnknownPolicyJudgesItsOwnThreads) {
  test::Project project(withPrelude(std::string(kCargo) + R"(
    domain partner
    thread bold at partner = board := true; loud ()
    thread meek at partner = polite ())"));
  const Symbol partner{project.declNamed("partner")};
  for (const Mechanism mechanism : {Mechanism::Annotated, Mechanism::Dynamic}) {
    const RunResult result = run(project.workspace, project.main, {.mechanism = mechanism});
    EXPECT_EQ(nameOf(result.threads.at(0).status), "blocked");
    EXPECT_EQ(nameOf(result.threads.at(1).status), "finished");
    EXPECT_EQ(valueOf(result, "board"), "false");
    EXPECT_EQ(describe(result.refusals.at(0)),
              "`partner` refused to start this thread: it allows {} and lacks {admin < public}");
    const RunOptions generous{.mechanism = mechanism, .allows = {{partner, kAllPolicy}}};
    EXPECT_EQ(nameOf(run(project.workspace, project.main, generous).status), "finished");
  }
}

}  // namespace
}  // namespace dsec::runtime
