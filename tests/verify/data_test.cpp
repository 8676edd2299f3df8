#include <gtest/gtest.h>

#include <string>

#include "tests/support/repository.h"
#include "tests/verify/verifying.h"

namespace dsec::test {
namespace {

using verify::Property;

const std::string kTypes =
    "type colour = Red | Green | Blue\n"
    "type 'a maybe = Nothing | Just of 'a\n"
    "type card = {colour : colour, marked : bool maybe}\n"
    "type tree = Leaf | Node of tree * tree\n"
    "var hand : card @ High = {colour = Red, marked = Nothing}\n"
    "var table : card @ public = {colour = Red, marked = Nothing}\n"
    "var forest : tree @ High = Leaf\n";

TEST(Data, FiniteRecordsAndVariantsAreDecidedExactly) {
  expectVerdicts(
      Property::NonDisclosure,
      {{"a public record", "holds", kTypes + mainThread("table := {!table with colour = Blue}")},
       {"one value of nine", "violated",
        kTypes + mainThread("notice := !hand == {marked = Just true, colour = Blue}")},
       {"the field that is not secret", "holds",
        kTypes + mainThread("notice := {!hand with marked = Nothing}.marked == Nothing")},
       {"the field that is", "violated",
        kTypes + mainThread("notice := {!hand with marked = Nothing}.colour == Green")},
       {"a payload that no pattern looks at", "holds",
        kTypes +
            mainThread("match Just !secret with | Just _ -> notice := true | Nothing -> () end")},
       {"a nested pattern", "violated",
        kTypes +
            mainThread("match !hand with | {marked = Just false} -> notice := true | _ -> () end")},
       {"applying a constructor takes no step", "holds",
        kTypes + mainThread("(if !secret then Just Red else Nothing); notice := true")},
       {"a cell in a field", "violated",
        "type pointer = {to : bool ref @ public}\nvar p : pointer @ High = {to = notice}\n" +
            mainThread("!p.to := true")}});
}

TEST(Data, RecursiveTypesAndFunctionsInFieldsAreSampled) {
  const std::string plugin =
      "type plugin = {hook : unit -[reads High]-> bool}\n"
      "var slot : plugin @ public = {hook = fun () -> true}\n";
  expectVerdicts(
      Property::NonDisclosure,
      {{"a shape that leaks", "violated",
        kTypes +
            mainThread("match !forest with | Node (Node _, _) -> notice := true | _ -> () end")},
       {"none that does", "unknown", kTypes + mainThread("vault := !forest == Leaf")},
       {"a function within the field's bound", "violated",
        plugin + mainThread("notice := !slot.hook ()")},
       {"the library", "violated",
        "import std\nvar pins : int list @ High = []\n" +
            mainThread("notice := atomic (find (fun n -> n == 7) !pins) == None")}});
}

TEST(Data, ADestinationFindsFunctionsInside) {
  const std::string ship =
      "type 'a box = Empty | Full of 'a\ntype 'a job = {work : 'a}\n"
      "def ship b = spawn at strict do match b with | Full job -> job.work () | Empty -> () end\n";
  for (const Mechanism mechanism : {Mechanism::Dynamic, Mechanism::Annotated}) {
    expectVerdicts(
        Property::NonDisclosure,
        {{"refused", "holds",
          ship + mainThread("ship (Full {work = fun () -> flow Audit in notice := !secret})")},
         {"admitted", "violated",
          ship + mainThread("ship (Full {work = fun () -> notice := !secret})")}},
        mechanism);
  }
}

TEST(Data, AWitnessShowsThemInSourceSyntax) {
  const verify::Report report =
      verifyBody(kTypes + mainThread("table := {!hand with marked = Just true}"),
                 {.properties = {Property::NonDisclosure}});
  expectSnapshot("tests/verify/snapshots/data.txt", verify::renderText(report));
}

}  // namespace
}  // namespace dsec::test
