#include "core/verify/witness/narrator.h"

#include <fmt/core.h>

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

std::string Narrator::level(LevelId id) const {
  return machine_.program.workspace.showLevel(root_, id);
}

std::string Narrator::policy(PolicyId id) const {
  return machine_.program.workspace.showPolicy(root_, id);
}

Position Narrator::positionOf(CodeId id) const {
  const Code& code = machine_.program.code[id];
  return machine_.program.workspace.locate(code.decl, code.span).range.start;
}

std::uint32_t Narrator::columnOf(CodeId id) const {
  const Position position = positionOf(id);
  const SourceFile& source = machine_.program.workspace.source(machine_.program.code[id].decl.file);
  return columnFromBytes(source.line(position.line), position.column, ColumnUnit::CodePoint) + 1;
}

std::string Narrator::line(FileId file, std::uint32_t index) const {
  if (file == root_) return fmt::format("line {}", index + 1);
  const std::string& path = machine_.program.workspace.path(file);
  return fmt::format("line {} of {}", index + 1, path.substr(path.rfind('/') + 1));
}

std::string Narrator::lineOf(CodeId id) const {
  return line(machine_.program.code[id].decl.file, positionOf(id).line);
}

std::string Narrator::value(Term term) const {
  std::string text;
  write(term, text);
  return text;
}

void Narrator::write(Term term, std::string& text) const {
  const Program& program = machine_.program;
  const Terms& terms = program.terms;
  const std::span<const Term> parts = terms.parts(term);
  switch (terms.tag(term)) {
    case Tag::Unit: text += "()"; break;
    case Tag::Bool: text += term == Terms::kTrue ? "true" : "false"; break;
    case Tag::Int: text += std::to_string(terms.integerOf(term)); break;
    case Tag::String:
      text += runtime::show({.kind = runtime::Datum::Kind::String,
                             .text = shortened(terms.stringOf(term), kMaxValueBytes)});
      break;
    case Tag::Var: text += fmt::format("`{}`", program.vars[terms.datum(term, 0)].name); break;
    case Tag::Cell:
      if (parts[1] == Terms::kNil) {
        text += fmt::format("local cell {}", terms.datum(term, 0));
      } else {
        text += "the cell from " + lineOf(terms.datum(parts[1], 0));
      }
      break;
    case Tag::Closure: {
      const CodeId fun = terms.datum(term, 0);
      if (const auto madeUp = program.madeUp.find(fun); madeUp != program.madeUp.end()) {
        text += "a function that " + madeUp->second;
        break;
      }
      text += fmt::format("the function at column {} of {}", columnOf(fun), lineOf(fun));
      // Two closures of one function differ in what they hold.
      const Decl& decl = program.workspace.decl(program.code[fun].decl);
      for (std::size_t index = 0; index < parts.size() && text.size() < kMaxValueBytes; ++index) {
        text += fmt::format("{} `{}` = ", index == 0 ? " with" : ",",
                            decl.textOf(decl.patterns[program.code[fun].free[index]].span));
        write(parts[index], text);
      }
      break;
    }
    default: {
      const bool isTuple = terms.tag(term) == Tag::Tuple;
      text += isTuple ? '(' : '[';
      for (Term rest = term; rest != Terms::kNil; rest = terms.parts(rest)[1]) {
        if (rest != term) text += ", ";
        if (text.size() > kMaxValueBytes) {
          text += "…";
          break;
        }
        write(terms.parts(rest)[0], text);
      }
      text += isTuple ? ')' : ']';
    }
  }
}

bool Narrator::isWorthTelling(const Redex& step) const {
  if (step.act != Act::Compute) return true;
  const Code& code = machine_.program.code[step.code];
  return code.form == Form::If || (code.form == Form::Match && code.patterns.size() > 1);
}

std::string Narrator::computation(const Redex& step) const {
  switch (machine_.program.code[step.code].form) {
    case Form::If: return "finds the condition " + value(step.value);
    case Form::Match: return "matches " + value(step.value);
    case Form::Apply: return "calls a function";
    case Form::While: return "starts a round of the loop";
    case Form::Flow: return "leaves the `flow`";
    case Form::Sequence: return "moves past a `;`";
    default: return "applies an operator";
  }
}

std::string Narrator::action(const Redex& step, std::uint32_t input) const {
  const Program& program = machine_.program;
  const Code& code = program.code[step.code];
  switch (step.act) {
    case Act::Read: {
      const std::string found = input == kNone ? "" : value(input) + " from ";
      const std::string under = step.inForce == kNoPolicy ? "" : " under " + policy(step.inForce);
      return fmt::format("reads {}{}{}", found, value(step.cell), under);
    }
    case Act::Write: return fmt::format("writes {} to {}", value(step.value), value(step.cell));
    case Act::Create:
      return fmt::format("makes a cell of level {} that holds {}", level(step.level),
                         value(step.value));
    case Act::Test:
      return fmt::format("finds that {} {} {}", program.domains[step.domain].name,
                         step.value == Terms::kTrue ? "allows" : "does not allow",
                         policy(code.policy));
    case Act::Spawn:
      return fmt::format("spawns a thread at {}{}", program.domains[code.target].name,
                         step.level == kPublic ? "" : " @ " + level(step.level));
    case Act::Refused: return "is refused by " + program.domains[code.target].name;
    default: return computation(step);
  }
}

WitnessStep Narrator::tell(const Redex& step, std::uint32_t input, std::string thread) const {
  const Program& program = machine_.program;
  const FileId file = program.code[step.code].decl.file;
  const Position position = positionOf(step.code);
  const std::string line = program.workspace.source(file).line(position.line);
  return {.file = program.workspace.path(file),
          .line = position.line + 1,
          .column = columnOf(step.code),
          .thread = std::move(thread),
          .domain = program.domains[step.domain].name,
          .source = codeAround(line, position.column),
          .action = action(step, input)};
}

}  // namespace dsec::verify
