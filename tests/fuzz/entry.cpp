// The libFuzzer program. `--target=NAME`, which libFuzzer itself ignores, chooses what it tests.

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <random>
#include <span>

#include "core/syntax/source_file.h"
#include "core/text/utf8.h"
#include "tests/fuzz/targets/targets.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);

namespace dsec::fuzz {
namespace {

Target& chosenTarget() {
  static Target target;
  return target;
}

/// Each `$` stands for an expression of the input.
constexpr std::array kShapes = {"$",
                                "$",
                                "$",
                                "($; $)",
                                "($ $)",
                                "($, $)",
                                "[$, $]",
                                "(!$)",
                                "($ := $)",
                                "(fun () -> $)",
                                "(fun f -> $)",
                                "(f ())",
                                "(let f = $ in $)",
                                "(let f () = $ in $)",
                                "(let rec f g = $ in $)",
                                "(if !secret then $ else $)",
                                "(while !secret do $)",
                                "(flow Release in $)",
                                "(flow Audit in $)",
                                "(allowed Audit then $ else $)",
                                "(spawn at strict do $)",
                                "(spawn at lax @ High do $)",
                                "(ref @ public $)",
                                "(!(ref @ High $))",
                                "(match $ with | f :: _ -> $ | _ -> $ end)",
                                "($ : 'a)",
                                "((fun x -> x) $)",
                                "($ : unit -[writes High, termination High]-> unit)",
                                "(atomic $)",
                                "($ == $)",
                                "(Some $)",
                                "(match $ with | Some f -> $ | None -> $ end)",
                                "{left = $, right = $}",
                                "{$ with left = $}",
                                "$.left",
                                "(let {left = f} = $ in $)",
                                "(map $ $)",
                                "(notice := !secret)"};

/// Changes one expression and keeps the syntax, which changes to bytes seldom do: without this,
/// few inputs would reach the checker. Empty if there is no expression.
std::string withOtherExpression(std::string input, std::mt19937& random) {
  const std::string text = input.substr(0, input.find(kStepMark));
  if (!isValidUtf8(text)) return {};
  Executor executor;
  const SourceFile file(text, executor);
  std::vector<std::string_view> expressions;
  std::string_view rest = text;
  for (const DeclId id : file.declarations()) {
    for (const Expr& expr : file.decl(id).exprs) {
      expressions.push_back(rest.substr(expr.span.begin, expr.span.size()));
    }
    rest.remove_prefix(file.decl(id).text.size());
  }
  if (expressions.empty()) return {};

  const auto anyExpression = [&] { return expressions[random() % expressions.size()]; };
  const std::string_view old = anyExpression();
  std::string made;
  for (const char each : std::string_view(kShapes[random() % kShapes.size()])) {
    made += each == '$' ? fmt::format("({})", random() % 2 == 0 ? old : anyExpression())
                        : std::string(1, each);
  }
  const auto offset = static_cast<std::size_t>(old.data() - text.data());
  if (chosenTarget().fault != editsFault) return input.replace(offset, old.size(), made);
  const char letter = random() % 4 == 0 ? 'M' : 'm';
  return input.insert(text.size(),
                      fmt::format("{}{} {} {} {}", kStepMark, letter, offset, old.size(), made));
}

}  // namespace
}  // namespace dsec::fuzz

// NOLINTBEGIN(readability-identifier-naming, readability-non-const-parameter): libFuzzer's own.

extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  for (const std::string_view argument : std::span(*arguments, *count)) {
    for (const dsec::fuzz::Target& target : dsec::fuzz::kTargets) {
      if (argument == fmt::format("--target={}", target.name)) dsec::fuzz::chosenTarget() = target;
    }
  }
  if (dsec::fuzz::chosenTarget().fault != nullptr) return 0;
  fmt::print(stderr, "error: give --target=source, --target=edits or --target=messages\n");
  std::_Exit(2);
}

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t room, unsigned seed) {
  std::mt19937 random(seed);
  if (dsec::fuzz::chosenTarget().fault != dsec::fuzz::messagesFault && random() % 2 == 0) {
    const std::string made = dsec::fuzz::withOtherExpression({data, data + size}, random);
    if (!made.empty() && made.size() <= room) {
      std::copy(made.begin(), made.end(), data);
      return made.size();
    }
  }
  return LLVMFuzzerMutate(data, size, room);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string fault = dsec::fuzz::chosenTarget().fault(std::string(data, data + size));
  if (fault.empty()) return 0;
  fmt::print(stderr, "FAULT: {}\n", fault);
  std::abort();
}

// NOLINTEND(readability-identifier-naming, readability-non-const-parameter)
