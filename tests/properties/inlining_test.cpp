// A use of a function is judged no more leniently than its text would be there.

#include <gtest/gtest.h>

#include <algorithm>

#include "core/diagnostics/problems.h"
#include "tests/generator/mending/mending.h"
#include "tests/properties/harness.h"

namespace dsec::test {
namespace {

/// A function as an expression, whether it was written with `fun` or with parameters before `=`.
std::string functionText(const Decl& decl, ExprId id) {
  const Expr& expr = decl.exprs[id];
  if (expr.kind != ExprKind::Fun) return "(" + std::string(decl.textOf(expr.span)) + ")";
  return "(fun (" + std::string(decl.textOf(decl.patterns[expr.pattern].span)) + ") -> " +
         functionText(decl, decl.children(id)[0]) + ")";
}

/// Generated names are unique, so no text is captured when it moves.
std::string withUsesReplaced(const Project& project, std::string_view name,
                             const std::string& text) {
  const SourceFile& source = project.workspace.source(project.main);
  std::string program;
  for (const DeclId id : source.declarations()) {
    const Decl& decl = source.decl(id);
    std::vector<Span> uses;
    for (const Expr& expr : decl.exprs) {
      const bool isName = expr.kind == ExprKind::Local || expr.kind == ExprKind::Global;
      if (isName && decl.textOf(expr.span) == name) uses.push_back(expr.span);
    }
    std::sort(uses.rbegin(), uses.rend());
    std::string edited = decl.text;
    for (const Span use : uses) edited.replace(use.begin, use.size(), text);
    program += edited;
  }
  return program;
}

/// The name and text of each function that the rule covers.
std::vector<std::pair<std::string, std::string>> inlinable(const Project& project) {
  const SourceFile& source = project.workspace.source(project.main);
  const std::vector<Problem> problems =
      problemsOf(project.workspace, project.main, Mechanism::Static);
  std::vector<std::pair<std::string, std::string>> functions;
  for (const DeclId id : source.declarations()) {
    const Decl& decl = source.decl(id);
    const bool hasError =
        std::any_of(problems.begin(), problems.end(), [&](const Problem& problem) {
          return problem.decl.decl == id && problem.diagnostic.isError();
        });
    const bool isRecursive = decl.name().starts_with("again") ||
                             std::any_of(decl.uses.begin(), decl.uses.end(), [&](const Use& use) {
                               return decl.textOf(use.span) == decl.name();
                             });
    if (decl.kind == DeclKind::Def && decl.policy == kNone && !hasError && !isRecursive) {
      functions.emplace_back(decl.name(), functionText(decl, decl.body));
    }
    for (ExprId expr = 0; expr < decl.exprs.size(); ++expr) {
      if (decl.exprs[expr].kind != ExprKind::Let) continue;
      const Pattern& pattern = decl.patterns[decl.exprs[expr].pattern];
      const ExprId bound = decl.children(expr)[0];
      if (pattern.kind == Pattern::Kind::Name && decl.exprs[bound].kind == ExprKind::Fun) {
        functions.emplace_back(decl.textOf(pattern.span), functionText(decl, bound));
      }
    }
  }
  // Mending may copy a `let` and change the copy. A name then stands for two functions.
  const auto all = functions;
  std::erase_if(functions, [&](const auto& function) {
    return std::count_if(all.begin(), all.end(),
                         [&](const auto& each) { return each.first == function.first; }) > 1;
  });
  return functions;
}

std::string lostByInlining(const std::string& program, Tally& tally) {
  const Project project(program);
  const bool accepted = !Errors(project, Mechanism::Static).any();
  tally.add("programs");
  for (const auto& [name, text] : inlinable(project)) {
    const std::string inlined = withUsesReplaced(project, name, text);
    if (inlined == program) continue;
    const Errors errors(Project(inlined), Mechanism::Static);
    if (!errors.other.empty() || (accepted && errors.any())) {
      return program + "\nis accepted or well typed, unlike\n\n" + inlined + errors.other;
    }
    tally.add("replacements");
    tally.add("replacements in accepted programs", accepted);
    tally.add("replacements that turn a rejection into a pass", !accepted && !errors.any());
  }
  return "";
}

TEST(Inlining, ReplacingAFunctionByItsTextNeverTurnsAPassIntoARejection) {
  Tally tally;
  expectNoCounterexample(programCount() / 4, {}, [&](const std::string& program) {
    return lostByInlining(mended(program), tally);
  });
  if (!hasFullTally()) return;
  tally.print();
  EXPECT_GT(tally.share("replacements", "programs"), 0.3);
  EXPECT_GT(tally.share("replacements in accepted programs", "replacements"), 0.2);
}

}  // namespace
}  // namespace dsec::test
