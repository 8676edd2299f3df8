#include <gtest/gtest.h>

#include "tests/verify/verifying.h"

namespace dsec::test {
namespace {

using verify::Property;

TEST(NonDisclosure, AStepIsAnsweredByOneStepOrNone) {
  expectVerdicts(
      Property::NonDisclosure,
      {{"equal time", "holds",
        mainThread("if !secret then vault := true else vault := false; notice := true")},
       {"one step more", "violated", mainThread("if !secret then vault := true; notice := true")},
       {"what is no step", "holds",
        mainThread("if !secret then (let (a, _) = (1 + 2, [3]) in ()); notice := true")},
       {"a call is one step, however many arguments it has", "holds",
        "def f a b = ()\n" +
            mainThread("if !secret then f 1 2 else vault := true; notice := true")},
       {"nothing visible follows", "holds", mainThread("notice := true; while !secret do ()")},
       {"the same write", "holds",
        mainThread("if !secret then notice := true else notice := true")},
       {"the store may hold the other value", "violated",
        mainThread("if !secret then notice := false")},
       {"a write that cannot change the cell", "holds",
        "var u : unit @ public = ()\n" + mainThread("if !secret then u := ()")}});
}

TEST(NonDisclosure, TheStoreIsChosenAnewBeforeEachStep) {
  expectVerdicts(
      Property::NonDisclosure,
      {{"a var", "violated", mainThread("secret := false; notice := !secret")},
       {"a local cell", "violated", mainThread("let c = ref @ High true in notice := !c")},
       {"a public cell", "violated",
        mainThread("let c = ref @ public false in if !c then notice := !secret")},
       {"two reads of one cell", "violated",
        mainThread("if !board != !board then notice := !secret")},
       {"equal up to the step's policy", "holds",
        mainThread("let c = ref @ High true in notice := flow Release in !c")},
       {"results are compared with no policy", "holds",
        mainThread("let s = !secret in flow Release in vault := s")}});
}

TEST(NonDisclosure, NewCellsAndThreadsAreVisible) {
  expectVerdicts(
      Property::NonDisclosure,
      {{"a public cell", "violated", mainThread("if !secret then (ref @ public true; ())")},
       {"its content", "violated", mainThread("ref @ public !secret")},
       {"a secret cell", "holds", mainThread("if !secret then (ref @ High true; ())")},
       {"cells from two places", "holds",
        mainThread(
            "let c = if !secret then ref @ public true else ref @ public true in c := false")},
       {"which of two cells", "violated",
        mainThread("let a = ref @ public true in let b = ref @ public true in "
                   "(if !secret then a else b) := true")},
       {"cells without end", "holds",
        mainThread("while !board do (let c = ref @ public true in notice := !c)")},
       {"a public thread", "violated", mainThread("if !secret then spawn at lax do ()")},
       {"its domain", "violated",
        mainThread("if !secret then spawn at lax do () else spawn at strict do ()")},
       {"a secret thread", "holds", mainThread("if !secret then spawn at lax @ High do ()")},
       {"threads without end", "holds",
        mainThread("while !board do spawn at strict do notice := true")},
       {"a leak among them", "violated",
        mainThread("while !board do spawn at strict do notice := !secret")},
       {"a hidden thread excuses nothing", "violated",
        "var sealed : bool @ {} = false\n" +
            mainThread("spawn at lax @ High do (); flow Release in notice := !sealed")}});
}

TEST(NonDisclosure, ACellIsTheSameInBothRunsWhateverItFirstHeld) {
  expectVerdicts(
      Property::NonDisclosure,
      {{"a list", "unknown",
        mainThread("let c = ref @ High [!secret] in "
                   "match flow Release in !c with | [true] -> notice := true | _ -> () end")},
       {"a list or none, in a polymorphic def", "unknown",
        "def box x = ref @ High x\n" +
            mainThread("let c = box (if !secret then [true] else []) in "
                       "match flow Release in !c with | [] -> notice := true | _ -> () end")},
       {"a variant", "holds",
        "type 'a maybe = Nothing | Just of 'a\n" +
            mainThread("let c = ref @ High (if !secret then Just true else Nothing) in "
                       "notice := (flow Release in !c) == Nothing")}});
}

TEST(NonDisclosure, EveryObserverCounts) {
  const std::string setting =
      "principal p, q\n"
      "var everyone : bool @ {admin, auditor, p, q} = false\n"
      "var sealed : bool @ {} = false\n"
      "var left : bool @ {admin, p} = false\n"
      "var both : bool @ {p, q} = false\n"
      "var onlyQ : bool @ q = false\n";
  expectVerdicts(
      Property::NonDisclosure,
      {{"an undeclared principal", "violated", setting + mainThread("notice := !everyone")},
       {"one principal", "violated", setting + mainThread("report := !secret")},
       {"released to that principal", "holds",
        setting + mainThread("flow Audit in report := !secret")},
       {"but not to all", "violated", setting + mainThread("flow Audit in notice := !secret")},
       {"`all` does not release {}", "violated",
        setting + mainThread("flow all in secret := !sealed")},
       {"{} receives anything", "holds", setting + mainThread("sealed := !secret")},
       {"one reader of two", "violated", setting + mainThread("both := !left")},
       {"pairs are closed", "holds",
        setting + mainThread("flow {admin < p} in flow {p < q} in onlyQ := !secret")}});
}

TEST(NonDisclosure, ThreadsStartAnywhere) {
  expectVerdicts(Property::NonDisclosure,
                 {{"a branch that its own domain never takes", "violated",
                   mainThread("allowed Release then () else notice := !secret")},
                  {"a public position", "holds", mainThread("allowed Release then notice := true")},
                  {"a secret position", "violated",
                   "thread main at lax @ High = allowed Release then notice := true"},
                  {"a released position", "holds",
                   "thread main at lax @ High = notice := flow Release in allowed Release then "
                   "true else false"},
                  {"a test that no domain passes", "holds",
                   "thread main at lax @ High = allowed all then notice := true"}});
}

TEST(NonDisclosure, AnotherThreadMayAnswer) {
  const std::string forkOrNot =
      "if !secret then spawn at lax @ High do notice := true else (vault := true; notice := true)";
  expectVerdicts(
      Property::NonDisclosure,
      {{"a child in one run, the parent in the other", "holds", mainThread(forkOrNot)},
       {"beside an unrelated thread", "holds",
        mainThread(forkOrNot) + "thread other at lax = board := not !board"},
       {"a thread with the same write runs out", "violated",
        mainThread("if !secret then notice := true") + "thread other at lax = notice := true"},
       {"a looping one is not always ready", "violated",
        mainThread("if !secret then notice := true") +
            "thread other at lax = while true do notice := true"},
       {"children that swap roles", "holds",
        mainThread("let s = !secret in "
                   "if s then (spawn at lax @ High do notice := true; board := true) "
                   "else (spawn at lax @ High do board := true; notice := true)")}});
}

TEST(NonDisclosure, CellsThatCannotBeListedAreNeverProved) {
  expectVerdicts(
      Property::NonDisclosure,
      {{"an int that leaks at one value", "violated",
        "var pin : int @ High = 0\n" + mainThread("if !pin == 4711 then notice := true")},
       {"past a constant", "violated",
        "var pin : int @ High = 0\n" + mainThread("notice := !pin > 100 && !pin < 102")},
       {"an int that leaks at a value nobody names", "unknown",
        "var pin : int @ High = 0\n" + mainThread("notice := !pin * 7 + 1 == 71")},
       {"an int that is only written", "holds",
        "var n : int @ public = 0\n" + mainThread("n := 5")},
       {"a string", "violated",
        "var word : string @ High = \"\"\n" + mainThread("notice := !word == \"open\"")},
       {"a list", "violated",
        "var items : bool list @ High = []\n" +
            mainThread("notice := match !items with | [_, _] -> true | _ -> false end")},
       {"a secret function", "violated",
        "var f : (unit -> bool) @ High = fun () -> true\n" + mainThread("notice := !f ()")},
       {"a function within its bound", "violated",
        "var f : (unit -[reads High]-> bool) @ public = fun () -> true\n" +
            mainThread("notice := !f ()")},
       {"a function that is harmless", "unknown",
        "var f : (unit -> bool) @ public = fun () -> true\n" + mainThread("notice := !f ()")},
       {"a function that another thread stores", "violated",
        mainThread("let c = ref @ public (fun () -> ()) in "
                   "spawn at lax do c := (fun () -> notice := !secret); !c ()")},
       {"two uses of one `ref` share no contents", "unknown",
        "def box f = ref @ public f\n" +
            mainThread("let a = box (fun () -> ()) in let b = box (fun () -> ()) in "
                       "a := (fun () -> notice := true); if !secret then !b ()")},
       {"a counter without end", "unknown",
        "def count n = notice := true; count (n + 1)\n" + mainThread("count 0")}});
}

TEST(NonDisclosure, TuplesAndCellsOfCellsAreListed) {
  const std::string pointer = "var p : (bool ref @ High) @ High = secret\n";
  expectVerdicts(Property::NonDisclosure,
                 {{"a tuple", "holds",
                   "var t : (bool * bool) @ public = (true, true)\n" +
                       mainThread("let (a, b) = !t in notice := a && b")},
                  {"a secret tuple", "violated",
                   "var t : (bool * bool) @ High = (true, true)\n" +
                       mainThread("let (_, b) = !t in notice := b")},
                  {"a secret choice of secret cells", "holds",
                   pointer + mainThread("!p := true; notice := true")},
                  {"a secret choice of public cells", "violated",
                   "var p : (bool ref @ public) @ High = notice\n" + mainThread("!p := true")}});
}

TEST(NonDisclosure, FunctionsAreComparedAsTerms) {
  const std::string slot = "var f : (bool -> bool) @ public = fun x -> x\n";
  expectVerdicts(
      Property::NonDisclosure,
      {{"the same text twice", "holds",
        slot + mainThread("f := if !secret then (fun x -> not x) else (fun y -> not y)")},
       {"other text", "violated",
        slot + mainThread("f := if !secret then (fun x -> x) else (fun x -> not x)")},
       {"a captured secret", "violated", slot + mainThread("let s = !secret in f := fun _ -> s")}});
}

TEST(NonDisclosure, ManyThreadsAndVarsAreDecided) {
  std::string pool;
  for (int index = 0; index < 6; ++index) {
    const std::string n = std::to_string(index);
    pool += "var low" + n + " : bool @ public = false\nvar high" + n + " : bool @ High = false\n" +
            "thread t" + n + " at lax = while !low" + n + " do (high" + n + " := !secret && !low" +
            std::to_string((index + 1) % 6) + " == true; ()); ()\n" + "thread u" + n +
            " at lax = while !low" + n + " do (notice := !board; high" + n + " := !vault)\n";
  }
  expectVerdicts(Property::NonDisclosure,
                 {{"secure", "holds", pool},
                  {"one late leak", "violated",
                   pool + mainThread("board := !low1; while !low2 do notice := !low3; "
                                     "if !high4 then vault := true; notice := true")}});
}

TEST(Confinement, ConcernsTheStepsThatCanHappen) {
  const std::string strict = "thread main at strict = ";
  const std::string pin = "var pin : int @ High = 0\n";
  expectVerdicts(
      Property::Confinement,
      {{"a step under the policy", "violated", strict + "flow Audit in notice := true"},
       {"no step under it", "holds", strict + "flow Audit in ()"},
       {"dead code", "holds", strict + "if false then flow Audit in notice := true"},
       {"any store", "violated", strict + "if !board then flow Audit in notice := true"},
       {"only the actual domain", "holds", mainThread("flow Release in notice := true")},
       {"a covered policy", "holds", mainThread("flow Audit in notice := true")},
       {"any int, where every flow is allowed", "holds",
        pin + mainThread("if !pin * 7 == 70 then flow Release in notice := true")},
       {"but not where one is not", "unknown",
        pin +
            mainThread("if !pin * 7 == 70 then spawn at strict do flow Release in notice := true")},
       {"nor where a cell's type permits one", "unknown",
        strict + "!(ref @ public (fun () -> () : unit -[declares Audit]-> unit)) ()"},
       {"a stored function", "violated",
        "var f : (unit -[declares Audit]-> unit) @ public = fun () -> ()\n" + strict + "!f ()"}});
}

TEST(NonInterference, TheDomainOfTheReadDecides) {
  expectVerdicts(Property::NonInterference,
                 {{"allowed where it is read", "holds",
                   mainThread("let s = !secret in spawn at strict do notice := s")},
                  {"allowed only where it is written", "violated",
                   "thread main at strict = let s = !secret in spawn at lax do notice := s"},
                  {"allowed to another", "violated", "thread main at audited = notice := !secret"},
                  {"positions are the actual ones", "holds",
                   "thread main at strict @ High = allowed Release then notice := true"}});
}

TEST(Mechanisms, ARefusedThreadDoesNothing) {
  const std::string release = "flow Release in notice := !secret";
  const std::string shipped = "def ship f = spawn at strict do f ()\n";
  for (const Mechanism mechanism : {Mechanism::Static, Mechanism::Dynamic, Mechanism::Annotated}) {
    const char* verdict = mechanism == Mechanism::Static ? "violated" : "holds";
    for (const Property property : {Property::Confinement, Property::NonInterference}) {
      expectVerdicts(
          property,
          {{"a spawn", verdict, mainThread("spawn at strict do " + release)},
           {"through a def", verdict, shipped + mainThread("ship (fun () -> " + release + ")")},
           {"an unknown domain", verdict, "domain far\nthread main at far = " + release},
           {"a known one", "violated", "thread main at strict = " + release}},
          mechanism);
    }
    expectVerdicts(Property::NonDisclosure,
                   {{"the parent blocks too", verdict,
                     mainThread("spawn at strict do " + release + "; board := !secret")},
                    {"each use has its own effect", "violated",
                     shipped + mainThread("ship (fun () -> board := !secret); ship (fun () -> " +
                                          release + ")")}},
                   mechanism);
  }
}

// Each def doubles the effect of the one before, until a destination can no longer work it out.
TEST(Mechanisms, AnEffectTooLargeToInferIsAdmittedIfTheCheckerAdmitsIt) {
  constexpr int kDefs = 16;
  std::string program = "def s0 f g = spawn at lax do f ()\n";
  for (int index = 1; index <= kDefs; ++index) {
    const std::string n = std::to_string(index);
    program += "principal p" + n + "\ndef s" + n + " f g = let k () = (f (); allowed {p" + n +
               " < admin} then g ()) in s" + std::to_string(index - 1) + " k k\n";
  }
  program += "def release () = flow Release in board := !secret\n" +
             mainThread("s16 release release; notice := !secret");
  expectVerdicts(Property::NonDisclosure, {{"the parent goes on", "violated", program}},
                 Mechanism::Annotated);
}

TEST(NonDisclosure, ObserversFromWhomNothingIsHiddenAreNotTried) {
  std::string program;
  std::string writes;
  for (int index = 0; index < 50; ++index) {
    const std::string n = std::to_string(index);
    program += "principal p" + n + "\nvar v" + n + " : bool @ p" + n + " = false\n";
    writes += "v" + n + " := true; ";
  }
  const verify::Result result = verifyBody(program + mainThread(writes + "()")).results[0];
  EXPECT_EQ(result.verdict, verify::Verdict::Holds);
  EXPECT_LT(result.states, 100U);
}

}  // namespace
}  // namespace dsec::test
