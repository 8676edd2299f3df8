#include "core/verify/witness/narrator.h"

#include <fmt/format.h>

#include <stdexcept>
#include <vector>

#include "core/runtime/datum.h"
#include "core/syntax/tokens.h"
#include "core/text/columns.h"

namespace dsec::verify {
namespace {

constexpr std::size_t kMaxValueBytes = 80;

std::string shortened(std::string_view text, std::uint32_t columns) {
  const std::uint32_t bytes = columnToBytes(text, columns, ColumnUnit::CodePoint);
  return std::string(text.substr(0, bytes)) + (bytes < text.size() ? "…" : "");
}

/// The code on a line. A long line is shown in overlapping parts; this is the one with `offset`.
std::string codeAround(std::string_view line, std::uint32_t offset) {
  constexpr std::uint32_t kStride = 80;
  constexpr std::uint32_t kMostColumns = 120;
  std::vector<Token> tokens = tokenize(line);
  std::erase_if(tokens, [](const Token& token) { return token.isComment(); });
  if (tokens.empty()) return "";
  const std::uint32_t begin = tokens.front().span.begin;
  const std::string_view code = line.substr(begin, tokens.back().span.end - begin);
  const std::uint32_t column = columnFromBytes(code, offset - begin, ColumnUnit::CodePoint);
  const bool isShort = columnToBytes(code, kMostColumns, ColumnUnit::CodePoint) == code.size();
  if (isShort || column < kStride) return shortened(code, kMostColumns);
  const std::uint32_t skipped =
      columnToBytes(code, column / kStride * kStride, ColumnUnit::CodePoint);
  return "…" + shortened(code.substr(skipped), kMostColumns);
}

}  // namespace

std::uint32_t columnOf(const Workspace& workspace, const Location& location) {
  const Position start = location.range.start;
  const std::string line = workspace.source(location.file).line(start.line);
  return columnFromBytes(line, start.column, ColumnUnit::CodePoint) + 1;
}

std::string Narrator::level(LevelId id) const {
  return model_.workspace.showLevel(model_.root, id);
}

std::string Narrator::policy(PolicyId id) const {
  return model_.workspace.showPolicy(model_.root, id);
}

Location Narrator::locate(ir::NodeId id) const {
  return model_.workspace.locate(model_.code[id].decl, model_.code[id].span);
}

std::string Narrator::line(FileId file, std::uint32_t index) const {
  if (file == model_.root) return fmt::format("line {}", index + 1);
  const std::string& path = model_.workspace.path(file);
  return fmt::format("line {} of {}", index + 1, path.substr(path.rfind('/') + 1));
}

std::string Narrator::lineOf(ir::NodeId id) const {
  const Location location = locate(id);
  return line(location.file, location.range.start.line);
}

std::string Narrator::value(Term term) const {
  std::string text;
  write(term, text);
  return text;
}

void Narrator::write(Term term, std::string& text) const {
  const std::span<const Term> parts = terms_.parts(term);
  const std::uint32_t number = terms_.datum(term, 0);
  const auto enclose = [&](const char* brackets, std::span<const Term> values,
                           std::span<const std::string> labels = {}) {
    text += brackets[0];
    writeAll(values, labels, text);
    text += brackets[1];
  };
  switch (terms_.valueKind(term)) {
    case ValueKind::Scalar: return writeScalar(term, text);
    case ValueKind::List: return enclose("[]", terms_.elementsOf(term));
    case ValueKind::Tuple: return enclose("()", parts);
    case ValueKind::Record: return enclose("{}", parts, model_.code.records[number].fields);
    case ValueKind::Variant: return writeVariant(term, text);
    case ValueKind::Closure: return writeClosure(term, text);
    case ValueKind::Var: text += fmt::format("`{}`", model_.code.vars[number].name); return;
    case ValueKind::Cell:
      text += parts[1] == Terms::kNil ? fmt::format("local cell {}", number)
                                      : "the cell from " + lineOf(terms_.datum(parts[1], 0));
      return;
  }
}

void Narrator::writeScalar(Term term, std::string& text) const {
  const Tag tag = terms_.tag(term);
  if (tag == Tag::Unit) text += "()";
  if (tag == Tag::Bool) text += term == Terms::kTrue ? "true" : "false";
  if (tag == Tag::Int) text += std::to_string(terms_.integerOf(term));
  if (tag != Tag::String) return;
  text += runtime::show({.kind = runtime::Datum::Kind::String,
                         .text = shortened(terms_.stringOf(term), kMaxValueBytes)});
}

void Narrator::writeAll(std::span<const Term> values, std::span<const std::string> labels,
                        std::string& text) const {
  for (std::size_t index = 0; index < values.size(); ++index) {
    if (index > 0) text += ", ";
    if (text.size() > kMaxValueBytes) {
      text += "…";
      return;
    }
    if (!labels.empty()) text += labels[index] + " = ";
    write(values[index], text);
  }
}

void Narrator::writeVariant(Term term, std::string& text) const {
  text += model_.code.constructors[terms_.datum(term, 0)].name;
  const std::span<const Term> payload = terms_.parts(term);
  if (payload.empty()) return;
  const Tag tag = terms_.tag(payload[0]);
  const bool needsBrackets = tag == Tag::Closure || tag == Tag::Cell ||
                             (tag == Tag::Construct && !terms_.parts(payload[0]).empty()) ||
                             (tag == Tag::Int && terms_.integerOf(payload[0]) < 0);
  text += needsBrackets ? " (" : " ";
  writeAll(payload, {}, text);
  if (needsBrackets) text += ')';
}

void Narrator::writeClosure(Term term, std::string& text) const {
  const ir::NodeId fun = terms_.datum(term, 0);
  if (const auto* behaviour = model_.cellTypes.madeUp().behaviourOf(fun)) {
    text += "a function that " + describe(*behaviour);
    return;
  }
  text += fmt::format("the function at column {} of {}", columnOf(model_.workspace, locate(fun)),
                      lineOf(fun));
  // Two closures of one function differ in what they hold.
  const Decl& decl = model_.workspace.decl(model_.code[fun].decl);
  std::vector<std::string> names;
  for (const ir::Name name : model_.freeNames.in(fun)) {
    names.push_back(fmt::format("`{}`", decl.textOf(decl.patterns[name].span)));
  }
  if (!names.empty()) text += " with ";
  writeAll(terms_.parts(term), names, text);
}

std::string Narrator::describe(const MadeUpFunctions::Behaviour& behaviour) const {
  using Kind = MadeUpFunctions::Behaviour::Kind;
  const auto var = [&] { return fmt::format("`{}`", model_.code.vars[behaviour.var].name); };
  switch (behaviour.kind) {
    case Kind::Returns: return "only returns";
    case Kind::ReturnsAnother: return "returns another value";
    case Kind::ReturnsLater: return "returns a step later";
    case Kind::Reads: return "reads " + var();
    case Kind::Waits: return "takes time that depends on " + var();
    case Kind::Writes: return "writes " + var();
    case Kind::TestsDomain: return "tests its domain";
    case Kind::Declares: return "declares " + policy(behaviour.policy);
  }
  throw std::logic_error("a behaviour of no known kind");
}

std::string Narrator::action(const Action& action) const {
  const auto node = [&]() -> const ir::Node& { return model_.code[action.node]; };
  const auto domain = [&](DomainId id) { return model_.code.domains[id].name; };
  switch (action.act) {
    case Act::Read: {
      const std::string found = action.value == kNone ? "" : value(action.value) + " from ";
      const std::string under =
          action.inForce == kNoPolicy ? "" : " under " + policy(action.inForce);
      return fmt::format("reads {}{}{}", found, value(action.cell), under);
    }
    case Act::Write: return fmt::format("writes {} to {}", value(action.value), value(action.cell));
    case Act::Create:
      return fmt::format("makes a cell of level {} that holds {}", level(action.level),
                         value(action.value));
    case Act::Test:
      return fmt::format("finds that {} {} {}", domain(action.domain),
                         action.value == Terms::kTrue ? "allows" : "does not allow",
                         policy(node().policy));
    case Act::Spawn:
      return fmt::format("spawns a thread at {}{}", domain(node().target),
                         action.level == kPublic ? "" : " @ " + level(action.level));
    case Act::Branch:
      return (node().form == ir::Form::Match ? "matches " : "finds the condition ") +
             value(action.value);
    case Act::Refused: return "is refused by " + domain(node().target);
    case Act::Finished: return "has finished";
    case Act::Cut: return "has grown too large to follow";
    case Act::Call: return "calls a function";
    case Act::Round: return "starts a round of the loop";
    case Act::Atomic: return "starts an atomic step";
    case Act::EndAtomic: return "ends its atomic step";
    case Act::Diverge: return "never ends its atomic step";
    case Act::EnterFlow: return fmt::format("puts {} in force", policy(node().policy));
  }
  throw std::logic_error("an act of no known kind");
}

WitnessStep Narrator::place(const Action& action) const {
  const Workspace& workspace = model_.workspace;
  const Location location = locate(action.node);
  const Position start = location.range.start;
  return {.file = workspace.path(location.file),
          .line = start.line + 1,
          .column = columnOf(workspace, location),
          .domain = model_.code.domains[action.domain].name,
          .source = codeAround(workspace.source(location.file).line(start.line), start.column)};
}

}  // namespace dsec::verify
