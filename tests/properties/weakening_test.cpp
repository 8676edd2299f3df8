// Without any one of its demands, the checker accepts a leak, and the other tests would notice.

#include <gtest/gtest.h>

#include <cstdint>
#include <iostream>
#include <vector>

#include "tests/generator/mending/mending.h"
#include "tests/generator/relay.h"
#include "tests/properties/promises.h"

namespace dsec::test {
namespace {

struct NeededDemand {
  Demand demand;
  const char* name;
  /// Leaks, and breaks no other demand. It follows `thread main at lax`.
  const char* leak;
  /// Of random code that exposes it; a change to the generator or the rules may move it.
  std::uint64_t seed;
  Mechanism mechanism = Mechanism::Static;
};

// In the order of `Demand`. `slow ()` takes longer if the secret is true.
constexpr NeededDemand kNeededDemands[] = {
    {Demand::AssignCell, "AssignCell", "= (if !secret then notice else board) := true", 3898},
    {Demand::AssignContent, "AssignContent", "= notice := !secret", 23},
    {Demand::RefContent, "RefContent", "= ref @ public !secret", 135},
    {Demand::ReadCell, "ReadCell", "= notice := !(if !secret then notice else board)", 10},
    {Demand::IfCondition, "IfCondition", "= if !secret then notice := true", 10},
    {Demand::MatchSubject, "MatchSubject",
     "= match !secret with | true -> notice := true | _ -> () end", 320},
    {Demand::WhileCondition, "WhileCondition", "= while !secret do notice := true", 654},
    {Demand::ApplyFunction, "ApplyFunction",
     "= (if !secret then (fun () -> notice := true) else (fun () -> ())) ()", 114},
    {Demand::BoundArgument, "BoundArgument",
     "= (fun x -> notice := x : bool -[writes public]-> unit) !secret", 34},
    {Demand::BoundClosure, "BoundClosure",
     "= let x = !secret in (fun () -> notice := x : unit -[writes public]-> unit) ()", 2006},
    {Demand::AllowedPosition, "AllowedPosition", "@ High = allowed Release then notice := true",
     656},
    {Demand::SpawnCode, "SpawnCode",
     "= let f = if !secret then (fun () -> ()) else (fun () -> flow Release in ()) in\n"
     "  spawn at strict @ High do f (); notice := true",
     9, Mechanism::Dynamic},
    {Demand::TestResult, "TestResult", "= notice := (if !secret then true else false)", 349},
    {Demand::TestTime, "TestTime", "= slow (); notice := true", 10},
    {Demand::AssignOrder, "AssignOrder", "= (slow (); vault) := (notice := true; true)", 8040},
    {Demand::WriteOrder, "WriteOrder", "= notice := (slow (); true)", 1953},
    {Demand::SequenceOrder, "SequenceOrder", "= slow (); notice := true", 68},
    {Demand::OperandOrder, "OperandOrder", "= (slow (), notice := true)", 1463},
    {Demand::LetOrder, "LetOrder", "= let x = slow () in notice := true", 18},
    {Demand::TestOrder, "TestOrder", "= if (slow (); true) then notice := true", 678},
    {Demand::ApplyOrder, "ApplyOrder", "= (slow (); fun () -> ()) (notice := true)", 9098},
    {Demand::CallOrder, "CallOrder", "= (fun () -> notice := true) (slow ())", 10},
    {Demand::WhileBody, "WhileBody", "= while true do (notice := true; slow ())", 10775},
    {Demand::AtomicEnds, "AtomicEnds",
     "= let x = !secret in atomic (while x do ()); notice := true", 14925},
    {Demand::SpawnLevel, "SpawnLevel", "= if !secret then spawn at lax do ()", 18},
    {Demand::SpawnBody, "SpawnBody", "= if !secret then spawn at lax @ High do notice := true",
     958},
    {Demand::BoundPosition, "BoundPosition",
     "@ High = (fun () -> allowed Release then notice := true\n"
     "          : unit -[position public, writes public]-> unit) ()",
     607},
};
static_assert(std::size(kNeededDemands) == static_cast<std::size_t>(Demand::BoundPosition));

bool isPromisedNoLeak(const Project& project, const NeededDemand& needed) {
  return promises(Errors(project, needed.mechanism), verify::Property::NonDisclosure);
}

/// Whether `program` leaks, and only the demand keeps it from passing.
bool needs(const std::string& program, const NeededDemand& needed) {
  const Project weakened(program, {.weakened = needed.demand});
  return isPromisedNoLeak(weakened, needed) && !isPromisedNoLeak(Project(program), needed) &&
         verifyBriefly(weakened, verify::Property::NonDisclosure, needed.mechanism)
                 .results[0]
                 .verdict == verify::Verdict::Violated;
}

/// By the random program of this seed, or by its relay.
bool exposes(std::uint64_t seed, const NeededDemand& needed) {
  return needs(mended(generateProgram(seed), {.weakened = needed.demand}, needed.mechanism),
               needed) ||
         needs(generateRelay(seed).leaking, needed);
}

TEST(Weakening, EveryDemandIsNeeded) {
  const std::string start =
      "import \"prelude.dsec\"\ndef slow () = if !secret then vault := true\nthread main at lax ";
  for (const NeededDemand& needed : kNeededDemands) {
    EXPECT_TRUE(needs(start + needed.leak, needed)) << needed.name;
  }
}

// The net itself must catch each weakening, with no help from the programs above.
TEST(Weakening, RandomProgramsExposeEveryMissingDemand) {
  constexpr std::uint64_t kMostPrograms = 30'000;
  std::vector<NeededDemand> unexposed(std::begin(kNeededDemands), std::end(kNeededDemands));
  std::erase_if(unexposed, [](const NeededDemand& needed) { return exposes(needed.seed, needed); });
  for (std::uint64_t seed = 0; seed < kMostPrograms && !unexposed.empty(); ++seed) {
    std::erase_if(unexposed, [&](const NeededDemand& needed) {
      const bool exposed = exposes(seed, needed);
      if (exposed) std::cout << "  " << needed.name << " now has the seed " << seed << std::endl;
      return exposed;
    });
  }
  for (const NeededDemand& needed : unexposed) ADD_FAILURE() << needed.name << " went unnoticed";
}

}  // namespace
}  // namespace dsec::test
