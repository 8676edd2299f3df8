// Relays are put together from templates, in which
//   $     is the value that is handed on, and ~ a constant of its type;
//   ?     is a read that travels beside it, and decides nothing;
//   #     is a number that makes names unique;
//   `X`   is where the relay goes on with the value X.
// What stands before a line break is a declaration.

#include "tests/generator/relay.h"

#include <array>
#include <functional>
#include <string_view>
#include <utility>
#include <vector>

namespace dsec::test {
namespace {

/// Each gives a boolean that depends on `SOURCE`.
constexpr std::array kSources{
    "!SOURCE",
    "def d# () = `!SOURCE`\n(d# ())",
    "def d# c = `!c`\n(d# SOURCE)",
    "def d# c f = `(f `!c`)`\n(d# SOURCE (fun v# -> `v#`))",
    "def d# f g = `(g `(f `!SOURCE`)`)`\n(d# (fun v# -> `v#`) (fun w# -> `w#`))",
    "def d# f = ((flow Release in f !SOURCE); `(f !SOURCE)`)\n(d# (fun v# -> `v#`))",
    "def d# f = let v = f !SOURCE in fun () -> `v`\n"
    "(let g# = d# (fun v# -> `v#`) in flow Release in g# ())",
    "((fun () -> !SOURCE : unit -[reads LEVEL]-> bool) ())",
    "(flow Audit in `!SOURCE`)",
};

/// Each gives a boolean that depends on where the thread is.
constexpr std::array kPositions{
    "(allowed Release then true else false)",
    "def d# f = `(f `(here ())`)`\n(d# (fun v# -> `v#`))",
    "def d# f g = `(g `(f ())`)`\n(d# here (fun v# -> `v#`))",
    "((here : unit -[position LEVEL]-> bool) ())",
    "def d# f = f ((here : unit -[position LEVEL]-> bool) ())\n(d# (fun v# -> `v#`))",
    "def d# f = (fun () -> f (here ()) : unit -[position LEVEL, declares Release]-> bool) ()\n"
    "(d# (fun v# -> `v#`))",
};

/// Each gives the value that it is given.
constexpr std::array kDetours{
    "(let v# = $ in `v#`)",
    "((fun v# -> `v#`) $)",
    "(match $ with | v# -> `v#` end)",
    "(let v# = $ in let w# = v# in `w#`)",
    "(if !yes then $ else ~)",
    "(let v# = $ in flow Release in `v#`)",
    "(let v# = $ in atomic (`v#`))",
    "(atomic ($))",
    "(let f# v# = `v#` in f# ~; f# $)",
    "(let v# = $ in let f# () = `v#` in let g# () = `(f# ())` in g# ())",
    "(let v# = $ in let (f#, g#) = (fun () -> ~, fun () -> `v#`) in g# ())",
    "((if !yes then fun v# -> `v#` else fun _ -> ~) $)",
    "((fun v# -> `v#` : 't# -[reads public, declares Release]-> 't#) $)",
    "def d# v = `v`\n(d# $)",
    "def d# u v w = `v`\n(d# ? $ ?)",
    "def d# v requires Release = `v`\n(let v# = $ in flow Release in d# v#)",
    "def d# f = `(f ())`\n(d# (fun () -> $))",
    "def d# f v = `(f `v`)`\n(d# (fun v# -> `v#`) $)",
    "def d# v f = `(f `v`)`\n(d# $ (fun v# -> `v#`))",
    "def d# f v = f (f v)\n(d# (fun v# -> `v#`) $)",
    "def d# f v = let g w = `(f w)` in g v\n(d# (fun v# -> `v#`) $)",
    "def d# f v = flow Release in f v\n(let v# = $ in d# (fun w# -> `w#`) v#)",
    "def d# f v = atomic (f v)\n(d# (fun v# -> `v#`) $)",
    "def d# f g v = g (f v)\n(d# (fun v# -> (?, `v#`)) (fun (_, w#) -> `w#`) $)",
    "def d# f v = f (fun () -> `v`)\n(d# (fun g# -> `(g# ())`) $)",
    "def d# f v = f (fun w -> `w`) v\n(d# (fun g# v# -> g# `v#`) $)",
    "def d# f v = (f v) ()\n(d# (fun v# -> fun () -> `v#`) $)",
    "def d# f v = f v\ndef e# f v = d# (fun w -> `(d# f w)`) v\n(e# (fun v# -> `v#`) $)",
    "def d# xs v = match xs with | [] -> v | _ :: r -> d# r `v` end\n(d# [1] $)",
    "def d# xs v w = match xs with | [] -> v | _ :: r -> d# r w `v` end\n(d# [1, 2, 3] ~ $)",
    "def d# xs k = match xs with | [] -> k () | _ :: r -> d# r (fun () -> k ()) end\n"
    "(d# [1, 2] (let v# = $ in fun () -> `v#`))",
    "def d# xs f v = match xs with | [] -> v | _ :: r -> e# r v f end\n"
    "def e# xs v f = d# xs f (f v)\n(d# [1] (fun v# -> `v#`) $)",
    "(let v# = $ in let rec f# xs# = match xs# with | [] -> `v#` | _ :: r# -> f# r# end in f# [1])",
    "(let v# = $ in let rec f# u# xs# = match xs# with | [] -> u# | _ :: r# -> f# `v#` r# end in "
    "f# ~ [1])",
    "(fold (fun _ v# -> `v#`) ~ [$])",
    "(get_or ~ (nth 0 (reverse (map (fun v# -> `v#`) [~, $]))))",
    "(get_or ~ (assoc 1 [(0, ~), (1, $)]))",
};

/// One puts a value into another, and the other takes it out again. In both, ~ is of the inner
/// type.
struct Wrapping {
  const char* wrap;
  const char* unwrap;
};

constexpr std::array<Wrapping, 16> kWrappings{{
    {"($, ?)", "(let (v#, _) = $ in v#)"},
    {"(?, $)", "(snd $)"},
    {"[$]", "(match $ with | v# :: _ -> v# | [] -> ~ end)"},
    {"(~ :: [$])", "(match $ with | [_, v#] -> v# | _ -> ~ end)"},
    {"(let v# = $ in fun () -> v#)", "($ ())"},
    {"(let v# = $ in let u# = ? in fun () -> (u#, v#))", "(snd ($ ()))"},
    {"(let v# = $ in fun k# -> k# v#)", "($ (fun v# -> v#))"},
    {"(constant $)", "($ ?)"},
    {"{left = $, right = ?}", "(($).left)"},
    {"{{left = ~, right = $} with left = ~}", "(let {right = v#} = $ in v#)"},
    {"{{left = ?, right = ~} with right = $}", "(($).right)"},
    {"(Some $)", "(get_or ~ $)"},
    {"(map Some [$])", "(match $ with | Some v# :: _ -> v# | _ -> ~ end)"},
    {"(Node (Node (Leaf, $, Leaf), ~, Leaf))",
     "(match $ with | Node (Node (_, v#, _), _, _) -> v# | _ -> ~ end)"},
    {"(Rose (~, {bushes = [Rose ($, {bushes = []})]}))",
     "(match $ with | Rose (_, {bushes = [Rose (v#, _)]}) -> v# | _ -> ~ end)"},
    {"(Link (Some (Last $)))", "(match $ with | Link (Some (Last v#)) -> v# | _ -> ~ end)"},
}};

/// These turn a boolean into a choice between two values that carry nothing.
constexpr std::array<Wrapping, 9> kChoosings{{
    {"(if $ then fun () -> true else fun () -> false)", "($ ())"},
    {"(if $ then (true, 1) else (false, 1))", "(fst $)"},
    {"(if $ then yes else no)", "(!($))"},
    {"(if $ then [] else [1])", "(is_empty $)"},
    {"(1 :: (if $ then [] else [1]))", "(length $ == 1)"},
    {"(if $ then None else Some 1)", "($ == None)"},
    {"(if $ then {left = true, right = 1} else {left = false, right = 1})",
     "({$ with right = 2}.left)"},
    {"(Node (Leaf, 1, if $ then Leaf else Node (Leaf, 1, Leaf)))",
     "(match $ with | Node (_, _, Leaf) -> true | _ -> false end)"},
    {"(Rose (1, {bushes = if $ then [] else [Rose (1, {bushes = []})]}))",
     "(match $ with | Rose (_, g#) -> is_empty g#.bushes end)"},
}};

/// Statements, in which the relay goes on as a statement.
constexpr std::array kHandovers{
    "(let v# = $ in `v#`)",
    "(let v# = $ in spawn at lax do `v#`)",
    "(let v# = $ in flow Release in `v#`)",
    "(let v# = $ in let f# () = `v#` in f# ())",
    "(let v# = $ in let f# () = `v#` in spawn at lax do f# ())",
    "(let f# v# = `v#` in if !no then f# ~; f# $)",
    "(let c# = ref @ public (fun _ -> ()) in c# := (fun v# -> `v#`); !c# $)",
    "(let v# = $ in (fun () -> `v#` : unit -[writes public, declares Release]-> unit) ())",
    "(iter (fun v# -> `v#`) [$])",
    "def d# v = `v`\n(d# $)",
    "def d# v () = `v`\n(let f# = d# $ in f# ())",
    "def d# f v = f v\n(d# (fun v# -> `v#`) $)",
    "def d# f v = spawn at lax do f v\n(d# (fun v# -> `v#`) $)",
    "def d# f g = g (f ())\n(d# (fun () -> $) (fun v# -> `v#`))",
    "def d# f g v = spawn at lax do g (f v)\n(d# (fun w# -> w#) (fun v# -> `v#`) $)",
    "def d# f v = let g () = f v in g ()\n(d# (fun v# -> `v#`) $)",
    "def d# f v = f (fun k -> k v)\n(d# (fun g# -> g# (fun v# -> `v#`)) $)",
};

constexpr std::array kSinks{
    "(notice := $)",
    "(if $ then notice := true else notice := false)",
    "((if $ then notice else board) := true)",
    "(match ($, 1) with | (true, _) -> notice := true | _ -> () end)",
    "((if $ then fun () -> notice := true else fun () -> ()) ())",
    "(let v# = $ in atomic (if v# then notice := true))",
};
constexpr const char* kSinkByTiming = "(if $ then vault := true; notice := true)";

constexpr const char* kRelayHead = R"(import std
import "prelude.dsec"
type ('a, 'b) duo = {left : 'a, right : 'b}
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type 'a rose = Rose of 'a * 'a grove
type 'a grove = {bushes : 'a rose list}
type 'a chain = Last of 'a | Link of 'a chain option
var yes : bool @ public = true
var no : bool @ public = false
def constant x _ = x
def quiet () = ()
def loud () = flow Release in ()
def here () = allowed Release then true else false
)";

std::string withEach(std::string text, std::string_view word, std::string_view replacement) {
  for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at)) {
    text.replace(at, word.size(), replacement);
    at += replacement.size();
  }
  return text;
}

class RelayWriter {
 public:
  explicit RelayWriter(Choices& choices)
      : choices_(choices),
        wrapPercent_(choices.bias({10, 30, 60})),
        steps_(static_cast<int>(choices.bias({3, 8, 16, 40}))) {}

  Relay write() {
    relay_.outlet = static_cast<Relay::Outlet>(choices_.weighted({70, 10, 20}));
    relay_.isOfPosition = choices_.percent(20);
    std::string value = relay_.isOfPosition
                            ? expanded(choices_.below(kPositions.size()), kPositions, "", "true")
                            : expanded(choices_.below(kSources.size()), kSources, "", "true");
    if (relay_.outlet == Relay::Outlet::Refusal) value = "(if " + value + " then quiet else loud)";
    const std::string body = handedOn(value, {});
    const std::string text =
        kRelayHead + declarations_ + "thread main at lax @ LEVEL = " + body + "\n";
    const auto reading = [&](const char* source, const char* level, const char* beside) {
      return withEach(withEach(withEach(text, "SOURCE", source), "LEVEL", level), "?", beside);
    };
    relay_.leaking = reading("secret", "High", "!board");
    relay_.harmless = reading("board", "public", "!secret");
    return relay_;
  }

 private:
  struct Layer {
    const char* unwrap;
    std::string inner;  ///< A constant of the type that it gives.
    std::string outer;  ///< And of the type that it takes.
  };
  using Continuation = std::function<std::string(const std::string& value)>;

  /// Takes the text of a template up to its closing mark, which follows no space and no bracket.
  std::string filledIn(std::string_view& rest, const std::string& value,
                       const std::string& constant, const std::string& number,
                       const Continuation& next) {
    std::string text;
    while (!rest.empty()) {
      const char each = rest.front();
      rest.remove_prefix(1);
      if (each == '`') {
        if (!text.empty() && text.back() != ' ' && text.back() != '(') break;
        text += next(filledIn(rest, value, constant, number, next));
      } else if (each == '\n') {
        declarations_ += text + "\n";
        text.clear();
      } else {
        text += each == '$'   ? value
                : each == '~' ? constant
                : each == '#' ? number
                              : std::string{each};
      }
    }
    return text;
  }

  std::string filled(std::string_view form, const std::string& value, const std::string& constant,
                     const Continuation& next = {}) {
    return filledIn(form, value, constant, std::to_string(++names_), next);
  }

  template <typename Forms>
  std::string expanded(std::size_t index, const Forms& forms, const std::string& value,
                       const std::string& constant) {
    return filled(forms[index], value, constant,
                  [&](const std::string& inner) { return carried(inner, constant); });
  }

  bool goesOn(unsigned percent) { return choices_.percent(steps_-- > 0 ? percent : 2); }

  Layer wrap(std::string& value, const std::string& constant) {
    const bool chooses = constant == "true" && choices_.percent(40);
    const Wrapping wrapping = chooses ? kChoosings[choices_.below(kChoosings.size())]
                                      : kWrappings[choices_.below(kWrappings.size())];
    value = filled(wrapping.wrap, value, constant);
    // Without a limit, a constant that names the inner one twice would double at each layer.
    constexpr std::size_t kLongestConstant = 600;
    std::string outer = withEach(filled(wrapping.wrap, constant, constant), "?", "false");
    if (outer.size() > kLongestConstant) steps_ = 0;
    return {wrapping.unwrap, constant, std::move(outer)};
  }

  /// An atom with the same value as `value`.
  std::string carried(std::string value, const std::string& constant) {
    const std::size_t begin = choices_.position();
    while (goesOn(45)) {
      if (choices_.percent(wrapPercent_)) {
        const Layer layer = wrap(value, constant);
        value = filled(layer.unwrap, carried(value, layer.outer), constant);
      } else {
        value = expanded(choices_.below(kDetours.size()), kDetours, value, constant);
      }
    }
    choices_.closePart(begin);
    return value;
  }

  /// A statement that takes the value out of `layers`, and shows it.
  std::string handedOn(std::string value, std::vector<Layer> layers) {
    const bool isCode = relay_.outlet == Relay::Outlet::Refusal;
    const std::string innermost = isCode ? "quiet" : "true";
    const auto constant = [&] { return layers.empty() ? innermost : layers.back().outer; };
    const auto unwrap = [&] {
      value = filled(layers.back().unwrap, value, layers.back().inner);
      layers.pop_back();
    };
    while (goesOn(92)) {
      const std::size_t pick = choices_.weighted({20, 20, wrapPercent_, layers.empty() ? 0U : 8U});
      if (pick == 0) value = carried(value, constant());
      if (pick == 2) layers.push_back(wrap(value, constant()));
      if (pick == 3) unwrap();
      if (pick != 1) continue;
      return filled(kHandovers[choices_.below(kHandovers.size())], value, constant(),
                    [&](const std::string& name) { return handedOn(name, layers); });
    }
    if (isCode) {
      const std::string sent = std::exchange(value, "sent");
      while (!layers.empty()) unwrap();
      return "(let sent = " + sent + " in spawn at strict @ High do " + value +
             " (); notice := true)";
    }
    while (!layers.empty()) unwrap();
    if (relay_.outlet == Relay::Outlet::Time) return filled(kSinkByTiming, value, "");
    return filled(kSinks[choices_.below(kSinks.size())], value, "");
  }

  Choices& choices_;
  unsigned wrapPercent_;
  int steps_;
  std::string declarations_;
  Relay relay_;
  int names_ = 0;
};

}  // namespace

Relay writeRelay(Choices& choices) { return RelayWriter(choices).write(); }

Relay generateRelay(std::uint64_t seed) {
  Choices choices(seed);
  return writeRelay(choices);
}

}  // namespace dsec::test
