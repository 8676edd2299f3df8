#include <gtest/gtest.h>

#include "tests/verify/verifying.h"

namespace dsec::test {
namespace {

using verify::Property;

TEST(Atomic, IsOneStepOfWhichOnlyTheFinalWritesAreSeen) {
  expectVerdicts(
      Property::NonDisclosure,
      {{"uneven branches", "holds",
        mainThread("atomic (if !secret then vault := !board); notice := true")},
       {"a write that is overwritten", "holds",
        mainThread("atomic (notice := !secret; notice := true)")},
       {"a write that is undone", "holds",
        mainThread(
            "atomic (let old = !notice in if !secret then (notice := true; notice := old))")},
       {"the order of its writes", "holds",
        mainThread("atomic (if !secret then (notice := true; board := true) "
                   "else (board := true; notice := true))")},
       {"no other thread writes meanwhile", "holds",
        mainThread("atomic (secret := false; notice := !secret)")},
       {"a final write", "violated", mainThread("atomic (if !secret then notice := true)")},
       {"a secret that it reads back", "violated",
        mainThread("atomic (vault := !secret; notice := !vault)")},
       {"its result", "violated", mainThread("notice := atomic (!secret)")},
       {"it does take a step", "violated", mainThread("if !secret then atomic (); notice := true")},
       {"a closure that leaves it", "violated",
        mainThread("let f = atomic (fun () -> if !secret then vault := true) in f (); "
                   "notice := true")}});
}

TEST(Atomic, HasTheUnionOfThePoliciesInsideIt) {
  expectVerdicts(
      Property::NonDisclosure,
      {{"a release", "holds", mainThread("atomic (notice := flow Release in !secret)")},
       {"too small a one", "violated", mainThread("atomic (notice := flow Audit in !secret)")},
       {"one on the other branch only", "violated",
        mainThread("atomic (if !secret then flow Release in notice := true)")},
       {"what it wrote itself and reads back under a flow is released", "holds",
        mainThread("let x = !secret in atomic (vault := x; notice := flow Release in !vault)")},
       {"also from a cell that it makes", "holds",
        mainThread(
            "let x = !secret in atomic (let c = ref @ High x in notice := flow Release in !c)")},
       {"what it only captured is not", "violated",
        mainThread("let x = !secret in atomic (vault := x; notice := flow Release in x)")},
       {"nor what it reads back under too small a flow", "violated",
        mainThread("let x = !secret in atomic (vault := x; notice := flow Audit in !vault)")}});
  expectVerdicts(
      Property::Confinement,
      {{"a flow inside", "violated", "thread main at strict = atomic (flow Audit in ())"},
       {"one that is skipped", "holds",
        "thread main at strict = atomic (allowed Audit then flow Audit in notice := true)"}});
}

TEST(Atomic, OneThatNeverEndsIsNeverTaken) {
  expectVerdicts(
      Property::NonDisclosure,
      {{"the secret decides", "violated",
        mainThread("atomic (while !secret do ()); notice := true")},
       {"its writes are not seen", "holds", mainThread("atomic (while true do notice := !secret)")},
       {"one that only runs long", "unknown",
        "def count n = count (n + 1)\n" +
            mainThread("atomic (if !secret then count 0); notice := true")}});
}

}  // namespace
}  // namespace dsec::test
