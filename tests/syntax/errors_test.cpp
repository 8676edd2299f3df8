#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

#include "core/diagnostics/syntax/explain_syntax.h"
#include "core/syntax/source_file.h"
#include "core/syntax/tokens.h"
#include "core/text/columns.h"
#include "tests/generator/generator.h"
#include "tests/invariants/invariants.h"
#include "tests/support/repository.h"

namespace dsec {
namespace {

std::string underline(const SourceFile& file, Range range, char mark, std::string_view message) {
  const std::string line = file.line(range.start.line);
  const std::uint32_t start = columnFromBytes(line, range.start.column, ColumnUnit::CodePoint);
  const std::uint32_t end = columnFromBytes(line, range.end.column, ColumnUnit::CodePoint);
  return fmt::format("  {} | {}\n      {}{}{}{}\n", range.start.line + 1, line,
                     std::string(start, ' '), std::string(end - start, mark),
                     message.empty() ? "" : " ", message);
}

std::string errorsOf(const std::string& source) {
  Executor executor;
  const SourceFile file(source, executor);
  std::string text;
  for (const DeclId id : file.declarations()) {
    EXPECT_EQ(test::shapeFault(file.decl(id)), "") << source;
    for (const SyntaxFault& fault : file.decl(id).faults) {
      const LocalDiagnostic error = explainSyntaxFault(file.decl(id), fault);
      text += fmt::format("{}: {}\n", infoOf(error.code).name, error.title);
      text += underline(file, file.rangeOf(id, error.span), '^', error.label);
      for (const LocalDiagnostic::Label& related : error.related) {
        text += underline(file, file.rangeOf(id, related.span), '-', related.message);
      }
      if (!error.help.empty()) text += fmt::format("  help: {}\n", error.help);
    }
  }
  EXPECT_NE(text, "") << source;
  return text;
}

// In mistakes.txt, a line `== TITLE` or `--` starts each program.
TEST(SyntaxErrors, ReadAsInTheSnapshot) {
  std::istringstream lines(test::readRepositoryFile("tests/syntax/mistakes.txt") + "--");
  std::string snapshot;
  std::string source;
  for (std::string line; std::getline(lines, line);) {
    if (line != "--" && !line.starts_with("== ")) {
      source += line + "\n";
      continue;
    }
    if (!source.empty()) snapshot += errorsOf(std::exchange(source, ""));
    snapshot += line + "\n";
  }
  test::expectSnapshot("tests/syntax/snapshots/mistakes.txt", snapshot);
}

TEST(SyntaxErrors, OneLostTokenIsAtMostOneError) {
  std::size_t brokenCount = 0;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    Executor executor;
    const SourceFile file(test::generateProgram(seed, {.maxDepth = 3}), executor);
    for (const DeclId id : file.declarations()) {
      const std::string& text = file.decl(id).text;
      for (const Token& token : tokenize(text)) {
        const std::string damaged =
            std::string(text).replace(token.span.begin, token.span.size(), " ");
        const auto decl = parseDeclaration(damaged);
        ASSERT_EQ(test::shapeFault(*decl), "") << damaged;
        const auto isError = [](const SyntaxFault& fault) {
          return infoOf(fault.code()).severity == Severity::Error;
        };
        ASSERT_LE(std::count_if(decl->faults.begin(), decl->faults.end(), isError), 1) << damaged;
        brokenCount += decl->broken ? 1 : 0;
      }
    }
  }
  EXPECT_GT(brokenCount, 1000U);
}

}  // namespace
}  // namespace dsec
