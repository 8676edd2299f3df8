#include "tests/runtime/running.h"

namespace dsec::runtime {
namespace {

constexpr const char* kHelpers = R"(
var log : string @ public = ""
def say text value = log := !log ^ text; value
def map f xs = match xs with | [] -> [] | x :: rest -> f x :: map f rest end
def add3 a b c = a * 100 + b * 10 + c
def staged a = say "s" (); fun b -> a - b
def even n = n == 0 || odd (n - 1)
def odd n = n != 0 && even (n - 1)
def pair = (later, fun x -> x + later)
def later = 5
import std
type point = {x : int, y : int}
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type shape = Dot | Square of int | moved of point * shape
def day = 24 * 60 + later
def greeting = ("a" ^ "b", not (day < 0) && [day] == [1445])
def times n text = if n == 0 then "" else text ^ times (n - 1) text
def grow n text done = if n == 0 then done else grow (n - 1) text (done ^ text)
)";

/// The same under each mechanism, and with the code for tracing.
void expectValue(const std::string& expr, const std::string& value) {
  const std::string source = std::string(kHelpers) + "var out : int @ public = 0\n" +
                             "thread main at lax = let _ = ref @ public (" + expr + ") in ()";
  for (const Mechanism mechanism : {Mechanism::Static, Mechanism::Annotated, Mechanism::Dynamic}) {
    std::string created;
    runSource(source, {.mechanism = mechanism, .trace = [&](const TraceEvent& event) {
                         if (event.kind == TraceEvent::Kind::Create) created = event.outcome;
                       }});
    EXPECT_EQ(created, value) << expr << " under " << nameOf(mechanism);
  }
}

TEST(Evaluation, Arithmetic) {
  expectValue("(1 + 2 * 3 - 4, -7 / 2, -7 % 2, 7 % -2, 5 / 0, 5 % 0)", "(3, -3, -1, 1, 0, 5)");
  expectValue("let m = -9223372036854775808 in (m / -1 == m, m % -1, -m == m, m - 1 > 0, m * 2)",
              "(true, 0, true, true, 0)");
  expectValue("(1 < 2, 2 < 2, 2 <= 2, 3 > 2, 2 > 2, 2 >= 2, 1 >= 2)",
              "(true, false, true, true, false, true, false)");
  expectValue(R"((1 != 2, true == false, "a" ^ "b" == "ab", "a" != "a", not true))",
              "(true, false, true, false, false)");
}

TEST(Evaluation, NamesAndLiteralsAreOperandsAlike) {
  expectValue("let x = 7 in (x - 2, 2 - x, x / x, 9 % x, 3 > x, x >= 7, 7 == x, 1 :: [x])",
              "(5, -5, 1, 2, false, true, true, [1, 7])");
  expectValue("let yes = true in (1 > 2; if yes then 1 else 0, if 2 < 1 && yes then 1 else 0)",
              "(1, 0)");
  expectValue("match out :: [out] with | a :: _ -> a := 3; !out | [] -> 0 end", "3");
}

TEST(Evaluation, GoesLeftToRight) {
  expectValue(R"((say "a" 1 > say "b" 2, [say "c" 3, say "d" 4], !log))",
              R"((false, [3, 4], "abcd"))");
  expectValue(R"((add3 (say "a" 1) (say "b" 2) (say "c" 3), !log))", R"((123, "abc"))");
  expectValue(R"((staged (say "a" 5) (say "b" 3), !log))", R"((2, "asb"))");
  expectValue(R"(say "a" out := say "b" 7; (!out, !log))", R"((7, "ab"))");
  expectValue(R"((false && say "a" true, true || say "b" true, true && say "c" false, !log))",
              R"((false, true, false, "c"))");
  expectValue("!out + (out := 5; !out)", "5");
}

TEST(Evaluation, Functions) {
  expectValue("map (add3 1 2) [3, 4]", "[123, 124]");
  expectValue("let f = add3 in let g = f 1 in (g 2 3, g 4 5)", "(123, 145)");
  expectValue("(even 10, odd 10)", "(true, false)");
  expectValue("let (n, f) = pair in f n", "10");
  expectValue("let x = 1 in let f y = x + y in let x = 10 in f x", "11");
  expectValue("let k = 3 in let rec f n a = if n == 0 then a else f (n - 1) (a + k) in f 4 0",
              "12");
  expectValue("let rec f n a = if n == 0 then a else (let g = f (n - 1) in g (a + 1)) in f 4 0",
              "4");
  expectValue("let rec f a b n = if n == 0 then (a, b) else f b a (n - 1) in f 1 2 3", "(2, 1)");
  expectValue("let id x = x in id add3 1 2 3", "123");
}

TEST(Evaluation, Patterns) {
  expectValue(R"(map (fun x -> match x with
    | [] -> 0 | [(1, _)] -> 1 | [(_, "b")] -> 2 | [_, (n, _)] -> n | _ :: _ -> -1 end)
    [[], [(1, "b")], [(2, "b")], [(2, "c")], [(0, ""), (9, "")], [(0, ""), (0, ""), (0, "")]])",
              "[0, 1, 2, -1, 9, -1]");
  expectValue("match (true, false) with | (false, _) -> 1 | (_, true) -> 2 | _ -> 3 end", "3");
  expectValue("let ((a : int), (b, ())) = (1, (2, ())) in a - b", "-1");
}

TEST(Evaluation, CellsAndLoops) {
  expectValue("let i = ref @ public 0 in while !i < 4 do (i := !i + 1; out := !out + !i); !out",
              "10");
  expectValue("let make v = ref @ public v in let (a, b) = (make 1, make 1) in a := 2; (!a, !b)",
              "(2, 1)");
  expectValue("(allowed Audit then 1 else 2, allowed {auditor < admin} then 1 else 2)", "(1, 2)");
}

TEST(Evaluation, Records) {
  expectValue(R"(({y = say "y" 2, x = say "x" 1}, !log))", R"(({x = 1, y = 2}, "yx"))");
  expectValue("let p = {x = 1, y = 2} in let q = {p with y = p.x + 5} in (p.y, q)",
              "(2, {x = 1, y = 6})");
  expectValue("let p = {x = 1, y = 2} in {p with y = p.x, x = p.y}", "{x = 2, y = 1}");
  expectValue("match {x = 1, y = 2} with | {x = 0} -> 0 | {y, x = a} -> 10 * y + a end", "21");
}

TEST(Evaluation, Variants) {
  expectValue("(Dot, Square (-2), Some (Square 1), map Some [1], moved ({x = 1, y = 2}, Dot))",
              "(Dot, Square (-2), Some (Square 1), [Some 1], moved ({x = 1, y = 2}, Dot))");
  expectValue(R"(map (fun s -> match s with
    | Square 0 -> 0 | Square k -> k | moved ({y}, Dot) -> y | moved _ -> -1 | Dot -> -2 end)
    [Dot, Square 0, Square 4, moved ({x = 1, y = 2}, Dot), moved ({x = 1, y = 2}, Square 1)])",
              "[-2, 0, 4, 2, -1]");
}

TEST(Evaluation, EqualityLooksInsideData) {
  expectValue("([1, 2] == [1, 2], [1] == [1, 2], [] == [1], [1] == [], () == (), (1, 2) != (1, 3))",
              "(true, false, false, false, true, true)");
  expectValue(R"((Some "ab" == Some ("a" ^ "b"), None == Some 0, Square 0 == Dot, Dot == Dot,
                  {x = 1, y = 2} == {y = 2, x = 1}, Node (Leaf, 1, Leaf) == Node (Leaf, 2, Leaf)))",
              "(true, false, false, true, true, false)");
  expectValue("let same a b = a == b in (same [Dot] [Dot], same 1 2)", "(true, false)");
}

TEST(Evaluation, ConstantsMayUseOperators) {
  expectValue("(day, greeting)", R"((1445, ("ab", true)))");
}

TEST(Evaluation, TheLibrarysPrimitives) {
  expectValue(R"((string_of_int (-9223372036854775808), string_length "né",
                  string_length (times 100 "é" ^ "a"), map string_of_int [0]))",
              R"(("-9223372036854775808", 2, 101, ["0"]))");
}

TEST(Evaluation, LongStringsCompareByContent) {
  expectValue(R"((times 600 "ab" == grow 400 "aba" "", times 600 "ab" == grow 300 "abab" "",
                  times 600 "ab" ^ "x" == times 600 "ab" ^ "y"))",
              "(false, true, false)");
}

}  // namespace
}  // namespace dsec::runtime
