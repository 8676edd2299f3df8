#include "core/ide/completion/completion.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "core/ide/completion/signature_help.h"
#include "tests/ide/marks.h"

namespace dsec::test {
namespace {

constexpr std::string_view kClinic = R"(
//- /clinic.dsec
principal doctor, patient
level Medical = {doctor, patient}
/// Tells the patient.
policy Tell = {doctor < patient}
domain ward allows Tell
domain cloud
var chart : int @ Medical = 0
var hook : (int -> bool) @ public = fun n -> true
/// Scales a fee.
def price code (rate : int) = code * rate
def bill () requires Tell = ()
def limit = 3
thread main at ward = ()
)";

/// The code goes in a file that imports the clinic.
std::string inClinic(std::string_view code) {
  return fmt::format("import \"clinic.dsec\"\n{}{}", code, kClinic);
}

ide::Completions completionsIn(const Project& project, bool triggered = false) {
  MemoryFolders folders(project.files);
  return ide::completions(project.workspace, project.cursorFile, project.cursor, folders,
                          triggered);
}

std::string labelsOf(const ide::Completions& list) {
  std::vector<std::string> labels;
  for (const ide::CompletionItem& item : list.items) labels.push_back(item.label);
  return fmt::to_string(fmt::join(labels, ", "));
}

/// `expected` is all the labels in order, or the first of them if it ends in `…`.
void checkCompletion(std::string_view code, std::string_view expected, bool triggered = false) {
  std::string labels = labelsOf(completionsIn(Project(inClinic(code)), triggered));
  if (const std::size_t cut = expected.find("…"); cut != std::string_view::npos) {
    labels = labels.substr(0, cut) + "…";
  }
  EXPECT_EQ(labels, expected) << code;
}

TEST(Completion, OffersOnlyDomainsAfterAt) {
  checkCompletion("thread t at $0", "cloud, ward");
  checkCompletion("def f wall = spawn at w$0", "ward");
  checkCompletion("def f () =\n  spawn at $0\n  chart := 1", "cloud, ward");
}

TEST(Completion, OffersOnlyPoliciesWhereOneGoes) {
  for (const char* code :
       {"def f x = flow $0", "def f x = allowed {} + $0 then 1", "domain d allows $0",
        "def f x requires $0 = 1", "policy Own = $0", "def f (g : int -[declares $0"}) {
    checkCompletion(code, "Tell, all");
  }
}

TEST(Completion, OffersLevelsAndPrincipals) {
  for (const char* code : {"var x : int @ $0", "def f x = ref @$0", "thread t at ward @ $0 = ()",
                           "level Own = $0", "var x : int -[reads $0]-> int"}) {
    checkCompletion(code, "Medical, doctor, patient, public");
  }
  checkCompletion("level L = {$0}", "doctor, patient");
  checkCompletion("level L = {doctor, $0", "patient");
  checkCompletion("def f x = flow {$0} in x", "doctor, patient");
  checkCompletion("policy P = {doctor < $0}", "patient, public");
}

TEST(Completion, OffersTypes) {
  checkCompletion("var x : $0", "int, bool, string, unit");
  checkCompletion("var x : int $0", "list, ref");
  checkCompletion("var x : int -[$0", "reads, writes, termination, position, requires, declares");
  checkCompletion("def f (x : 'item) (y : '$0", "'item");
}

TEST(Completion, OffersTheLocalsInScopeFirst) {
  checkCompletion("def f a = let b = (let gone = 1 in gone) in $0", "b, a, bill, chart, f, hook…");
  checkCompletion("def f a = let b = $0", "a, bill…");
  checkCompletion("def f a = let rec g n = $0", "n, g, a, bill…");
  checkCompletion("def f a = match a with | x :: _ -> 1 | [y] -> $0\n  | z -> 2 end",
                  "y, a, bill…");
  checkCompletion("def f chart = cha$0", "chart");
  checkCompletion("def f cell = !$0", "chart, hook, cell, limit");
}

TEST(Completion, GetsPastEarlierMistakes) {
  checkCompletion("def f first =\n  chart = 1;\n  let firm = (2 in\n  fir$0", "firm, first");
  checkCompletion("def f () =\n  chart := 1\n  spawn at $0", "cloud, ward");
  checkCompletion("def f () =\n  chart := 1\n  flow $0", "Tell, all");
  checkCompletion("def f () =\n  chart := 1\n  let near = 1 in ne$0", "near");
  checkCompletion("def f () =\n  chart := 1\n  wh$0", "while");
}

TEST(Completion, LeadsWithTheAwaitedKeyword) {
  checkCompletion("def f a = if a $0", "then, a…");
  checkCompletion("def f a = let index = a i$0", "in");
  checkCompletion("def f a = allowed Tell $0", "then");
  checkCompletion("def f a = spawn $0", "at");
  checkCompletion("domain d $0", "allows");
  checkCompletion("def f a = if a then 1 el$0", "else");
}

TEST(Completion, LeadsWithAMissingArgument) {
  checkCompletion("def f rate b = if price 1 $0", "rate, b…");
  checkCompletion("def f rate b = if price 1 2 $0", "then, b, rate…");
  checkCompletion("def f a b = let g a = a in if g $0", "a, g, b…");
}

TEST(Completion, MatchesInAnyCaseAndByInitials) {
  checkCompletion("var x : int @ med$0", "Medical");
  checkCompletion("def count_cases = 1\ndef case = 1\ndef f = cas$0", "case, count_cases");
  checkCompletion("def f = prc$0", "price");
}

TEST(Completion, OffersDeclarationsAtTheMargin) {
  const std::string_view all = "def, var, thread, type, principal, level, policy, domain, import";
  checkCompletion("$0", all);
  checkCompletion("def f x = x\n\n$0\ndef g = 1", all);
  checkCompletion("def f x = x\n/// Doc.\nthr$0", "thread");
  checkCompletion("def$0", "def");
  checkCompletion("def f x = (x +\n\nthr$0", "thread");
  checkCompletion("def f default =\n  chart := 1;\n  def$0", "default");
}

TEST(Completion, IsSilentWhereNothingKnownFits) {
  for (const char* code : {"def $0", "def ch$0 = 1", "principal a, $0", "def f = fun ch$0",
                           "def f = let ch$0", "def f = 1 // ch$0", "/// ch$0\ndef f = 1",
                           "def f = \"ch$0\"", "def f = \"ch$0", "def f = 12$0"}) {
    checkCompletion(code, "");
  }
}

TEST(Completion, IsNotTriggeredByOperators) {
  for (const char* code :
       {"def f a = a <$0", "def f a = a /$0", "def f a = [$0]", "def f a = if a \"b\"$0"}) {
    checkCompletion(code, "", true);
  }
  checkCompletion("policy P = {doctor <$0", "patient, public", true);
  checkCompletion("def f a = !$0", "chart…", true);
}

/// `expected` is the line after the item is accepted, with the snippet's tab stops.
void checkAccepting(std::string_view fixture, std::string_view label, std::string_view expected) {
  const Project project(fixture);
  const ide::Completions list = completionsIn(project);
  std::string line = "not offered";
  for (const ide::CompletionItem& item : list.items) {
    if (item.label != label) continue;
    line = project.workspace.source(project.cursorFile).line(project.cursor.line);
    line.replace(list.replaced.start.column, list.wordEnd - list.replaced.start.column,
                 item.snippet.empty() ? item.text : item.snippet);
  }
  EXPECT_EQ(line, expected);
}

TEST(Completion, FillsInArgumentsOnlyForANewCall) {
  checkAccepting(inClinic("def f () = pr$0"), "price", "def f () = price ${1:code} ${2:rate}");
  checkAccepting(inClinic("def f () = bi$0; 1"), "bill", "def f () = bill (); 1");
  checkAccepting(inClinic("def alias = pr$0"), "price", "def alias = price");
  checkAccepting(inClinic("def f g = g pr$0"), "price", "def f g = g price");
  checkAccepting(inClinic("def f () = pr$0 1 2"), "price", "def f () = price 1 2");
  checkAccepting(inClinic("def f () = pr$0ize"), "price", "def f () = price");
  checkAccepting("def f () = let go (a, b) = a in g$0", "go",
                 "def f () = let go (a, b) = a in go ${1:(a, b)}");
  checkAccepting("def f () = sp$0", "spawn", "def f () = spawn at $1 do $0");
}

TEST(Completion, ReadsAVarWhereOnlyItsValueFits) {
  checkAccepting(inClinic("def f () = 1 + ch$0"), "chart", "def f () = 1 + !chart");
  checkAccepting(inClinic("def f () = if ch$0"), "chart", "def f () = if !chart");
  checkAccepting(inClinic("def f () = 1 + !ch$0"), "chart", "def f () = 1 + !chart");
  checkAccepting(inClinic("def f () = ch$0"), "chart", "def f () = chart");
  checkAccepting(inClinic("def f g = g ch$0"), "chart", "def f g = g chart");
}

TEST(Completion, OffersPathsInImports) {
  const auto project = [](std::string_view line) {
    return fmt::format(
        "//- /app/main.dsec\nimport \"used.dsec\"\n{}\n//- /app/used.dsec\n//- /app/notes.txt\n"
        "//- /app/lists.dsec\n//- /app/lib/maps.dsec\n//- /app/.git/x.dsec\n",
        line);
  };
  EXPECT_EQ(labelsOf(completionsIn(Project(project("import \"$0\"")))), "lists.dsec, lib/, ../");
  EXPECT_EQ(labelsOf(completionsIn(Project(project("import \"../$0")))), "prelude.dsec, app/");
  checkAccepting(project("import \"lib/m$0\""), "maps.dsec", "import \"lib/maps.dsec\"");
  checkAccepting(project("import \"li$0"), "lists.dsec", "import \"lists.dsec\"");
  checkAccepting(project("import \"l$0x/maps.dsec\""), "lib/", "import \"lib/maps.dsec\"");
  checkAccepting(project("import $0"), "lists.dsec", "import \"lists.dsec\"");
}

TEST(Completion, StaysShortInALargeProgramAndStillFindsEachName) {
  std::string defs;
  for (int index = 0; index < 400; ++index) defs += fmt::format("def step_{} = 1\n", index);
  const ide::Completions many = completionsIn(Project(defs + "def f = step$0"));
  EXPECT_EQ(many.items.size(), ide::kMaxCompletedNames);
  EXPECT_TRUE(many.incomplete);
  EXPECT_EQ(completionsIn(Project(defs + "def f = Step_99$0")).items.at(0).label, "step_99");
  EXPECT_FALSE(completionsIn(Project(inClinic("def f = $0"))).incomplete);
}

/// `expected` is the detail, then any documentation after ` | `.
void checkResolving(std::string_view code, std::string_view label, std::string_view expected) {
  const Project project(inClinic(code));
  std::string found = "not offered";
  for (const ide::CompletionItem& item : completionsIn(project).items) {
    if (item.label != label) continue;
    const auto details =
        ide::resolveCompletion(project.workspace, project.main, project.cursor, item.kind, label)
            .value_or(ide::CompletionDetails{"not resolved"});
    found = details.detail + (details.documentation.empty() ? "" : " | ") + details.documentation;
  }
  EXPECT_EQ(found, expected);
}

TEST(Completion, ResolvesTypesAndDocumentation) {
  checkResolving("def f = $0", "price", "def price : int -> int -> int | Scales a fee.");
  checkResolving("def f = $0", "chart", "var chart : int @ Medical");
  checkResolving("def f () = flow $0", "Tell",
                 "policy Tell = {doctor < patient} | Tells the patient.");
  checkResolving("def f () = let price = \"free\" in pr$0", "price", "price : string");
  checkResolving("def (count : int) = co$0", "count", "count : int");
  checkResolving("def f () = let name = \"x\" in if $0", "name", "name : string");
}

/// `expected` marks the active parameter.
void checkSignature(std::string_view code, std::string_view expected) {
  const Project project(inClinic(code));
  std::string found;
  if (const auto help = ide::signatureHelp(project.workspace, project.main, project.cursor)) {
    const Span active = help->parameters.at(help->active);
    found = help->label;
    found.insert(active.end, "»").insert(active.begin, "«");
  }
  EXPECT_EQ(found, expected) << code;
}

TEST(SignatureHelp, FollowsTheArguments) {
  for (const char* code :
       {"def f () = price $0", "def f () = price 1$0", "def f () = price ($0",
        "def f () = price (1 + $0) 2", "def f () = price (1)$0", "def f () = if price li$0mit 2"}) {
    checkSignature(code, "price «(code : int)» (rate : int) : int");
  }
  for (const char* code : {"def f () = price 1 $0", "def f () = price (price 1 2) !$0",
                           "def f () =\n  price 1\n    $0", "def f () = price 1 (price 1 2 $0)"}) {
    checkSignature(code, "price (code : int) «(rate : int)» : int");
  }
  checkSignature("def f () = price 1 (bill $0", "bill «()» : unit requires Tell");
}

TEST(SignatureHelp, KnowsEveryKindOfCallee) {
  checkSignature("def f () = !hook $0", "!hook «(_ : int)» : bool");
  checkSignature("def f () = let c = ref @ public (fun n -> n + 1) in !c $0",
                 "!c «(_ : int)» : int");
  checkSignature("def f (g : int -> int) = g $0", "g «(_ : int)» : int");
  checkSignature("def f () = let g (a, b) = a + b in g $0", "g «((a, b) : int * int)» : int");
  checkSignature("def alias = price\ndef f () = alias 1 $0", "alias (_ : int) «(_2 : int)» : int");
  checkSignature("def apply g x = g x\ndef f () = apply $0",
                 "apply «(g : 'a -> 'b)» (x : 'a) : 'b");
}

TEST(SignatureHelp, NoParameterOccursEarlierInTheLabel) {
  checkSignature("def g () () = 1\ndef f () = g () $0", "g () «(_2 : unit)» : int");
  checkSignature("def größe (a : int) (a : int) = a\ndef f () = größe 1 $0",
                 "größe (a : int) «((a : int))» : int");
}

TEST(SignatureHelp, IsSilentOutsideAnArgument) {
  for (const char* code :
       {"def f () = price$0", "def f () = price 1 2 $0", "def f () = price 1 2 + $0",
        "def f () = price 1; $0", "def f () = limit $0", "def f () = unknown $0",
        "def f () = price (fun x -> $0", "def f () = price // $0", "def f () = price 1\n$0",
        "def price2 $0"}) {
    checkSignature(code, "");
  }
}

constexpr std::string_view kTypes = R"(type request = Get of string | Put of string * int | Quit
type account = {owner : string, balance : int}
type point = {x : int, y : int, test : int -> bool}
type 'a box = Box of 'a
var spot : account @ public = {owner = "", balance = 0}
)";

std::string withTypes(std::string_view code) { return fmt::format("{}{}", kTypes, code); }

TEST(Completion, OffersTheFieldsOfTheRecordAfterADot) {
  for (const char* code :
       {"def f (a : account) = a.$0", "def f () = !spot.$0",
        "def f () =\n  let a = !spot in\n  a.$0\n  chart := 1", "def f () = (!spot).$0 + 1"}) {
    checkCompletion(withTypes(code), "owner, balance", true);
  }
  checkCompletion(withTypes("def f (a : account) = a.ba$0"), "balance");
  checkCompletion(withTypes("def f a = a.$0"), "balance, owner, test, x, y");
  checkCompletion(withTypes("def f (n : int) = n.$0"), "");
}

TEST(Completion, OffersTheFieldsThatBracesLack) {
  checkCompletion(withTypes("def f () = {x = 1, $0}"), "y, test");
  checkCompletion(withTypes("def f () = {x = (1, 2), $0, y = 2}"), "test");
  checkCompletion(withTypes("def f (a : account) = {a with $0}"), "owner, balance");
  checkCompletion(withTypes("def f {owner, $0} = 1"), "balance");
  checkCompletion(withTypes("def f () = {$0}"), "balance, owner, test, x, y", true);
  checkCompletion(withTypes("def f own = {ow$0"), "owner, own");
  checkCompletion(withTypes("def f () = {x = (1, li$0"), "limit");
  checkCompletion(withTypes("type other = {x : int, $0"), "");
  checkAccepting(withTypes("def f () = {x = 1, $0}"), "y", "def f () = {x = 1, y = }");
  checkAccepting(withTypes("def f {x, $0} = 1"), "y", "def f {x, y} = 1");
}

TEST(Completion, OffersConstructors) {
  checkCompletion(withTypes("def f (r : request) = match r with | $0"), "Get, Put, Quit…");
  checkCompletion(withTypes("def f r = match r with | Get _ -> 1 | $0 end"), "Get, Put, Quit…");
  checkCompletion(withTypes("def f r = match r with | (1, Q$0"), "Quit");
  checkCompletion(withTypes("def f () = Qu$0"), "Quit");
  checkCompletion(withTypes("def f () = !Qu$0"), "");
  checkCompletion("import std\ndef f () = So$0", "Some…");
  checkAccepting(withTypes("def f r = match r with | P$0"), "Put",
                 "def f r = match r with | Put (${1:_}, ${2:_})");
}

TEST(Completion, OffersDeclaredTypesWhereTheirArgumentsFit) {
  checkCompletion(withTypes("var v : $0"), "account, point, request, int, bool, string, unit");
  checkCompletion(withTypes("var v : int $0"), "box, list, ref");
}

TEST(Completion, OffersTheNewWords) {
  checkCompletion("def f () = ato$0", "atomic");
  checkCompletion("def f atomic = ato$0", "atomic");
  checkCompletion("import s$0", "std");
  checkCompletion("type t = A | B o$0", "of");
}

TEST(SignatureHelp, KnowsConstructorsAndFields) {
  checkSignature(withTypes("def f () = Get $0"), "Get «(_ : string)» : request");
  checkSignature(withTypes("def f () = Put ($0"), "Put («(_ : string)», (_ : int)) : request");
  checkSignature(withTypes("def f () = Put (\"a\", 1 + $0"),
                 "Put ((_ : string), «(_ : int)») : request");
  checkSignature(withTypes("def f () = Quit $0"), "");
  checkSignature(withTypes("def f (p : point) = p.test $0"), "p.test «(_ : int)» : bool");
  checkSignature("import std\ndef f () = nth 1 $0", "nth (n : int) «(xs : 'a list)» : 'a option");
}

}  // namespace
}  // namespace dsec::test
