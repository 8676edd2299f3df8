// Applies every fix that is offered for random programs, and checks the result in a new workspace.
// DSEC_FIX_PROGRAMS sets how many programs.

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "core/diagnostics/problems.h"
#include "core/ide/fixes/quick_fixes.h"
#include "core/syntax/tokens.h"
#include "tests/generator/generator.h"
#include "tests/ide/fixtures.h"
#include "tests/support/samples.h"

namespace dsec::test {
namespace {

/// How many problems of each code each declaration has.
using Census = std::map<std::pair<std::string, DiagnosticCode>, int>;

Census::key_type keyOf(const Project& project, const Diagnostic& diagnostic) {
  const SourceFile& source = project.workspace.source(project.main);
  return {std::string(source.decl(source.placeAt(diagnostic.location.range.start).decl).name()),
          diagnostic.code};
}

Census censusOf(const Project& project, Mechanism mechanism) {
  Census census;
  for (const Problem& problem : problemsOf(project.workspace, project.main, mechanism)) {
    ++census[keyOf(project, problem.diagnostic)];
  }
  return census;
}

/// The statements of `id` as trees, without what a fix may put around code: `flow`, `atomic`,
/// `spawn`, a test with no `else`, `!`.
std::vector<std::string> statementsOf(const Decl& decl, ExprId id, bool ignoresOrder) {
  using enum ExprKind;
  const ExprKind kind = decl.exprs[id].kind;
  const bool isWrapper = kind == Flow || kind == Atomic || kind == Spawn || kind == Deref ||
                         kind == Sequence || (kind == Allowed && decl.children(id).size() == 1);
  std::vector<std::string> parts;
  for (const ExprId child : decl.children(id)) {
    const std::vector<std::string> inner = statementsOf(decl, child, ignoresOrder);
    if (isWrapper) parts.insert(parts.end(), inner.begin(), inner.end());
    if (!isWrapper) parts.push_back(fmt::to_string(fmt::join(inner, "; ")));
  }
  if (isWrapper && ignoresOrder) std::sort(parts.begin(), parts.end());
  if (isWrapper) return parts;
  return {fmt::format("{}({})", static_cast<int>(kind == Local ? Global : kind),
                      fmt::join(parts, ", "))};
}

std::string skeletonOf(const Project& project, bool ignoresOrder) {
  const SourceFile& source = project.workspace.source(project.main);
  std::string skeleton;
  for (const DeclId id : source.declarations()) {
    const Decl& decl = source.decl(id);
    if (decl.body == kNone) continue;
    skeleton += fmt::format("{}\n", fmt::join(statementsOf(decl, decl.body, ignoresOrder), "; "));
  }
  return skeleton;
}

/// Some programs lose a `!`, some have a name misspelt, and some get CRLF.
std::string programWithSlips(std::uint64_t seed) {
  std::string text = generateProgram(seed, {.maxDepth = 3});
  std::vector<Token> reads;
  for (const Token token : tokenize(text)) {
    if (token.kind == TokenKind::Bang) reads.push_back(token);
  }
  if (!reads.empty()) {
    const Token read = reads[seed / 5 % reads.size()];
    const Token cell = nextToken(text, read.span.end);
    if (seed % 5 == 0) text.erase(read.span.begin, 1);
    if (seed % 5 == 1 && cell.kind == TokenKind::Name) text.insert(cell.span.end, "x");
  }
  for (std::size_t at = 0; seed % 7 == 0 && (at = text.find('\n', at)) != std::string::npos;
       at += 2) {
    text.insert(at, "\r");
  }
  return text;
}

bool permitsMore(const ide::QuickFix& fix) {
  const bool isWidening = fix.title.starts_with("Let ") || fix.title.starts_with("Add `requires");
  return isWidening || std::any_of(fix.edits.begin(), fix.edits.end(), [](const TextEdit& edit) {
           return edit.text.find("flow ") != std::string::npos;
         });
}

void expectPromiseKept(const Project& before, const ide::QuickFix& fix, Mechanism mechanism) {
  const std::string text = withEdits(before.workspace.source(before.main).text(), fix.edits);
  SCOPED_TRACE(fix.title + "\n" + text);
  const Project after(text);
  Census atMost = censusOf(before, mechanism);
  ASSERT_FALSE(fix.fixes.empty());
  for (const Diagnostic& target : fix.fixes) ASSERT_GE(--atMost[keyOf(before, target)], 0);
  for (const auto& [key, count] : censusOf(after, mechanism)) {
    ASSERT_LE(count, atMost[key]) << infoOf(key.second).name << " in " << key.first;
  }
  const bool reorders = fix.title.starts_with("Write first");
  ASSERT_EQ(skeletonOf(after, reorders), skeletonOf(before, reorders));
  ASSERT_TRUE(fix.weakensSecurity || !permitsMore(fix));
  if (fix.weakensSecurity) {
    ASSERT_FALSE(fix.preferred);
    ASSERT_NE(fix.title.find(" may learn "), std::string::npos);
  }
}

TEST(QuickFixes, KeepTheirPromiseOnRandomPrograms) {
  const std::uint64_t programs = sampleSize("DSEC_FIX_PROGRAMS", 100);
  std::map<std::string, int> offered;
  for (std::uint64_t seed = 0; seed < programs && !HasFailure(); ++seed) {
    const std::string text = programWithSlips(seed);
    SCOPED_TRACE(fmt::format("seed {}\n{}", seed, text));
    const Mechanism mechanism = seed % 3 == 0 ? Mechanism::Annotated : Mechanism::Static;
    const RulesOf rulesOf = [&](FileId) { return CheckRules{mechanism}; };
    Project project(text);
    const std::vector<std::string> codes = project.codes(mechanism);

    auto fixes = ide::quickFixes(project.workspace, project.main, kWholeFile, rulesOf);
    if (auto all = ide::fixAll(project.workspace, project.main, rulesOf)) {
      ASSERT_FALSE(permitsMore(*all) || all->weakensSecurity);
      fixes.push_back(std::move(*all));
    }
    ASSERT_EQ(project.workspace.source(project.main).text(), text);
    ASSERT_EQ(project.codes(mechanism), codes);
    for (const ide::QuickFix& fix : fixes) {
      expectPromiseKept(project, fix, mechanism);
      ++offered[fix.title.substr(0, fix.title.find(' '))];
    }
  }
  if (isShortRun()) return;
  for (const char* verb :
       {"Declare", "Add", "Raise", "Guard", "Run", "Let", "Remove", "Change", "Read", "Fix"}) {
    EXPECT_GT(offered[verb], 0) << verb;
    fmt::print("{}: {}\n", verb, offered[verb]);
  }
  // Few of these programs leak through time alone.
  EXPECT_GT(offered["Wrap"] + offered["Move"] + offered["Write"], 0);
}

}  // namespace
}  // namespace dsec::test
