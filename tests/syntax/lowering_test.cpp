#include <gtest/gtest.h>

#include "core/syntax/source_file.h"
#include "tests/invariants/ast_text.h"
#include "tests/invariants/invariants.h"

namespace dsec {
namespace {

void checkDecl(const std::string& source, const std::string& expected, bool broken = false) {
  const auto decl = parseDeclaration(source);
  EXPECT_EQ(test::astText(*decl), expected) << source;
  EXPECT_EQ(decl->broken, broken) << source;
  EXPECT_EQ(test::shapeFault(*decl), "") << source;
}

void checkExpr(const std::string& source, const std::string& expected) {
  checkDecl("def t = " + source, "def t " + expected);
}

void checkRefused(const std::string& source) {
  const auto decl = parseDeclaration(source);
  ASSERT_EQ(decl->faults.size(), 1U) << source;
  EXPECT_EQ(decl->faults[0].code(), DiagnosticCode::SyntaxError) << source;
  EXPECT_TRUE(decl->broken) << source;
  EXPECT_EQ(test::shapeFault(*decl), "") << source;
}

TEST(Lowering, Declarations) {
  checkDecl("import \"a b.dsec\"", "import \"a b.dsec\"");
  checkDecl("principal a, b", "principal a b");
  checkDecl("level L = {a, b,}", "level L (set principal:a principal:b)");
  checkDecl("level L = M", "level L level:M");
  checkDecl("policy P = {a < b, b < public,} + Q + all + {}",
            "policy P (union principal:a < principal:b principal:b < public policy:Q all)");
  checkDecl("domain d", "domain d");
  checkDecl("domain d allows {}", "domain d (union)");
  checkDecl("var x : int @ public = -1", "var x int public -1");
  checkDecl("thread t at d @ L = ()", "thread t domain:d level:L ()");
  checkDecl("def f x () : int requires P = x",
            "def f (union policy:P) (fun x#0 (fun () (: x#0 int)))");
  EXPECT_EQ(parseDeclaration("def f x y = fun z -> z")->parameterCount, 2U);
  EXPECT_EQ(parseDeclaration(R"(import "a\\b")")->strings.at(0), "a\\b");
}

TEST(Lowering, TypeDeclarations) {
  checkDecl("import std", "import std");
  checkDecl("type t = u", "type t type:u");
  checkDecl("type t = | A", "type t A -");
  checkDecl("type 'a t = A | B of 'a * 'a t", "type t A B 'a - (* 'a (named type:t 'a))");
  checkDecl("type ('a, 'b) t = {x : 'a, y : (int, 'b) u list,}",
            "type t x y 'a 'b 'a (list (named type:u int 'b))");
}

TEST(Lowering, RecordsAndVariants) {
  checkExpr("!r.f.g", "(. field:g (. field:f (! r)))");
  checkExpr("f r.x", "(apply f (. field:x r))");
  checkExpr("{x = 1, y = a; b}", "(record field:x field:y 1 (; a b))");
  checkExpr("{f a with x = 1}", "(with field:x (apply f a) 1)");
  checkExpr("f None (Some 1)", "(apply (apply f (new None)) (new Some 1))");
  checkExpr("fun {x, y = Some _} -> x", "(fun (record field:x field:y x#0 (is Some _)) x#0)");
  checkExpr("let Box x = b in x", "(let (is Box x#0) b x#0)");
}

TEST(Lowering, AtomicIsAWordOnlyWhereNothingIsCalledSo) {
  checkExpr("atomic (f x) + 1", "(+ (atomic (apply f x)) 1)");
  checkExpr("fun atomic -> atomic x", "(fun atomic#0 (apply atomic#0 x))");
  checkRefused("def t = atomic f x");
  checkRefused("def t = f atomic");
}

TEST(Lowering, Precedence) {
  checkExpr("a || b && c == d :: e + f * -g h",
            "(|| a (&& b (== c (:: d (+ e (* f (negate (apply g h))))))))");
  checkExpr("a || b || c", "(|| a (|| b c))");
  checkExpr("a && b && c", "(&& a (&& b c))");
  checkExpr("a :: b :: c", "(:: a (:: b c))");
  checkExpr("a - b ^ c + d", "(+ (^ (- a b) c) d)");
  checkExpr("a / b % c", "(% (/ a b) c)");
  checkExpr("not a == b", "(== (not a) b)");
  checkExpr("(a < b) == c", "(== (< a b) c)");
  checkExpr("!f !!x y", "(apply (apply (! f) (! (! x))) y)");
  checkExpr("ref @ L x :: []", "(:: (ref level:L x) (list))");
  checkExpr("a := b := c || d", "(:= a (:= b (|| c d)))");
  checkRefused("def t = a == b == c");
  checkRefused("def t = ref @ L f x");
}

TEST(Lowering, MinusAndBrackets) {
  checkExpr("f -1", "(- f 1)");
  checkExpr("f (-1)", "(apply f -1)");
  checkExpr("a - -1", "(- a -1)");
  checkExpr("-(1)", "(negate 1)");
  checkExpr("-[1]", "(negate (list 1))");
  checkExpr("a-[1]", "(- a (list 1))");
  checkExpr("match a with |[]->0|-1::_->1 end", "(match a (arm (list) 0) (arm (:: -1 _) 1))");
}

TEST(Lowering, Literals) {
  checkExpr("(-9223372036854775808, 9223372036854775807, 007,)",
            "(tuple -9223372036854775808 9223372036854775807 7)");
  checkRefused("def t = 1 -9223372036854775808");
  checkRefused("def t = -9223372036854775809");
  checkRefused("def t = -(9223372036854775808)");
  checkRefused("def t = 99999999999999999999999");
  checkExpr(R"("\"\\\n\t// é")", "\"\"\\\n\t// é\"");
  checkExpr(std::string("\"a\0b\"", 5), std::string("\"a\0b\"", 5));
  checkExpr("[true, false, ( ),]", "(list true false ())");
}

TEST(Lowering, WhereBodiesEnd) {
  checkExpr("a; b; c;", "(; a b c)");
  checkExpr("a;", "a");
  checkExpr("let x = a; b in c; d", "(let x#0 (; a b) (; c d))");
  checkExpr("fun x -> a; b", "(fun x#0 (; a b))");
  checkExpr("match a with | _ -> b; c; | _ -> d end; e",
            "(; (match a (arm _ (; b c)) (arm _ d)) e)");
  checkExpr("flow F in a; b", "(; (flow (union policy:F) a) b)");
  checkExpr("while a do b; c", "(; (while a b) c)");
  checkExpr("spawn at d @ {} do a; b", "(; (spawn domain:d (set) a) b)");
  checkExpr("if a then if b then c else d; e", "(; (if a (if b c d)) e)");
  checkExpr("if a then allowed F then c else d", "(if a (allowed (union policy:F) c d))");
  checkExpr("if a then let x = b in c; d", "(if a (let x#0 b (; c d)))");
}

TEST(Lowering, AFlowIsNeverCarriedPastASemicolon) {
  for (const std::string between :
       {"", "if c then ", "if c then a else ", "allowed G then ", "while c do ", "spawn at d do ",
        "a := ", "let y = 1 in ", "flow G in ", "if c then while d do a := "}) {
    for (const std::string carrier : {"let x = 1 in ", "let rec f x = 1 in ", "fun x -> "}) {
      const std::string start = "def t = flow F in " + between;
      checkRefused(start + carrier + "a; b");
      EXPECT_FALSE(parseDeclaration(start + "(" + carrier + "a; b)")->broken) << start;
      EXPECT_FALSE(parseDeclaration(start + carrier + "(a; b);")->broken) << start;
    }
  }
  EXPECT_FALSE(parseDeclaration("def t = flow F in let x = a; b in c")->broken);
  EXPECT_FALSE(parseDeclaration("def t = flow F in match a with | _ -> b; c end")->broken);
}

TEST(Lowering, LocalNames) {
  checkExpr("let x = x in let x = x in x", "(let x#0 x (let x#1 x#0 x#1))");
  checkExpr("let f x = f x in f x", "(let f#0 (fun x#1 (apply f x#1)) (apply f#0 x))");
  checkExpr("let rec f x = f in f", "(let-rec f#0 (fun x#1 f#0) f#0)");
  checkExpr("(fun x -> x) x", "(apply (fun x#0 x#0) x)");
  checkExpr("match a with | a :: b -> b | _ -> b end",
            "(match a (arm (:: a#0 b#1) b#1) (arm _ b))");
  checkExpr("fun l -> ref @ l l", "(fun l#0 (ref level:l l#0))");
  const auto twice = parseDeclaration("def f (x, [x]) = x");
  EXPECT_EQ(twice->faults.at(0).code(), DiagnosticCode::DuplicateName);
  EXPECT_FALSE(twice->broken);
}

TEST(Lowering, Types) {
  checkDecl("var x : int * 'a list -> (bool -> unit) ref @ L list @ M = y",
            "var x (-> (* int (list 'a)) (list (ref (-> bool unit) level:L))) level:M y");
  checkDecl("def f (g : unit -[reads L, writes {}, requires P + Q,]-> int -> string) = g",
            "def f (fun (: g#0 (-> unit (-> int string) reads level:L writes (set) requires "
            "(union policy:P policy:Q))) g#0)");
  checkExpr("(f : unit-[termination a,position public,declares all]->unit)",
            "(: f (-> unit unit termination level:a position public declares (union all)))");
}

TEST(Lowering, WordsOfTypesAreNamesElsewhere) {
  for (const std::string word : {"unit", "bool", "int", "string", "list", "reads", "writes",
                                 "termination", "position", "declares"}) {
    std::string source =
        "def # (# : int ref @ # list) : unit -[reads #, requires #]-> unit "
        "requires # = spawn at # @ # do flow {# < #} in # := ref @ # #; # #";
    while (source.find('#') != std::string::npos) source.replace(source.find('#'), 1, word);
    EXPECT_TRUE(parseDeclaration(source)->faults.empty()) << source;
  }
}

TEST(Lowering, ReservedWordsAreNeverNames) {
  for (const std::string word :
       {"import", "principal", "level",    "policy", "domain", "var",   "def",
        "thread", "allows",    "requires", "at",     "public", "all",   "let",
        "rec",    "in",        "fun",      "match",  "with",   "end",   "if",
        "then",   "else",      "allowed",  "flow",   "spawn",  "while", "do",
        "ref",    "not",       "true",     "false",  "_"}) {
    checkRefused("principal " + word);
    checkRefused("def " + word + " = 1");
    checkRefused("thread t at " + word + " = 1");
    if (word != "true" && word != "false") checkRefused("def t = f " + word);
  }
}

TEST(Lowering, UnicodeNamesAndSpaces) {
  checkDecl("def größe 名前 _1 = 名前\u00A0+\u202Fकिताब",
            "def größe (fun 名前#0 (fun _1#1 (+ 名前#0 किताब)))");
  checkDecl("def f =\t// a\rb // c\r\n+ d", "def f (+ b d)");
  checkRefused("def f = 😀");
  checkRefused("def f = \"a\rb");
}

TEST(Lowering, SpansAndHeads) {
  const auto check = [](const std::string& body, const std::string& span, const std::string& head) {
    const auto decl = parseDeclaration("def t = " + body + " // after");
    EXPECT_EQ(decl->textOf(decl->exprs.at(decl->body).span), span);
    EXPECT_EQ(decl->textOf(decl->exprs.at(decl->body).head), head);
    EXPECT_EQ(decl->textOf(decl->span), "def t = " + body);
  };
  check("((a) + (b))", "(a) + (b)", "+");
  check("flow F + G in a", "flow F + G in a", "flow F + G");
  check("allowed F then a", "allowed F then a", "allowed F");
  check("spawn at d @ L do a", "spawn at d @ L do a", "spawn at d @ L");
  check("ref @ L a", "ref @ L a", "ref @ L");
  check("a := b", "a := b", ":=");
  check("fun x y -> a", "fun x y -> a", "fun");
  check("(a : int)", "(a : int)", "(a : int)");
}

TEST(Recovery, HalfTypedCodeKeepsItsTree) {
  checkDecl("def f x = let y = x in y +", "def f (fun x#0 (let y#1 x#0 (+ y#1 ?)))", true);
  checkDecl("def f x = g (x,", "def f (fun x#0 (apply g (tuple x#0 ?)))", true);
  checkDecl("def f x = flow", "def f (fun x#0 (flow (union ?) ?))", true);
  checkDecl("def f x = spawn at ; x", "def f (fun x#0 (; (spawn ?) x#0))", true);
  checkDecl("def f x = match x with | y ->", "def f (fun x#0 (match x#0 (arm y#1 ?)))", true);
  checkDecl("def f x = x := $; if x", "def f (fun x#0 (; (:= x#0 ?) (if x#0 ?)))", true);
  checkDecl("var x : int @ L", "var x int level:L ?", true);
  checkDecl("var x", "var x ? ? ?", true);
  checkDecl("thread t at d = )", "thread t domain:d ?", true);
  checkDecl("principal a, , b, c", "principal a b c", true);
  checkDecl("policy P = {a < b, c <", "policy P (union principal:a < principal:b ?)", true);
  checkDecl("def", "def ?", true);
}

TEST(HiddenCharacters, WarnWhereverTheyStand) {
  // Spelt in bytes, which compilers do not take for the characters themselves.
  const std::string override = std::string("\xE2\x80") + "\xAE";
  for (const std::string& source :
       {"def f = 1 // " + override, "def f = \"" + override + "\"", "def f = " + override + " 1",
        "/// " + override + "\ndef f = 1", std::string("def f = 1 // \u2028 + 1")}) {
    const auto decl = parseDeclaration(source);
    ASSERT_EQ(decl->faults.size(), 1U) << source;
    EXPECT_EQ(decl->faults[0].code(), DiagnosticCode::HiddenCharacter);
    EXPECT_EQ(decl->faults[0].span.size(), 3U);
    EXPECT_FALSE(decl->broken);
  }
}

}  // namespace
}  // namespace dsec
