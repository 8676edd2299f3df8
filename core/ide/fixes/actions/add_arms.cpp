// Adds the arms that a `match` lacks.

#include <fmt/format.h>

#include "core/diagnostics/wording.h"
#include "core/ide/fixes/action.h"
#include "core/ide/fixes/editing.h"
#include "core/ide/fixes/placeholder.h"
#include "core/query/inspection.h"

namespace dsec::ide::fixes {
namespace {

TextEdit insertArms(const Subject& subject, ExprId match, const std::vector<std::string>& arms) {
  const Decl& decl = subject.decl;
  const SourceFile& source = subject.workspace.source(subject.ref.file);
  const Span end = tokenBefore(decl, decl.exprs[match].span.end).span;
  const Position keyword = subject.rangeOf(end).start;
  const std::optional<std::string> indentation = indentationBefore(source, keyword);
  std::string text;
  if (!indentation) {
    for (const std::string& arm : arms) text += arm + " ";
    return {{keyword, keyword}, text};
  }
  const Position lastArm = subject.rangeOf(decl.exprs[decl.children(match).back()].span).start;
  const std::string lead = indentationBefore(source, lastArm).value_or(*indentation);
  for (const std::string& arm : arms) text += lead + arm + lineEndOf(source);
  return {{{keyword.line, 0}, {keyword.line, 0}}, text};
}

}  // namespace

std::vector<Proposal> addArms(const Subject& subject) {
  const auto* facts = subject.factsOf<Problem::MissingArms>();
  if (facts == nullptr) return {};
  if (facts->match == kNone || subject.decl.exprs[facts->match].kind != ExprKind::Match) return {};
  const auto type = Inspection(subject.workspace, subject.ref).shapeOfExpr(facts->match);
  const auto value = type ? plainestValueOf(*type) : std::nullopt;

  Proposal proposal;
  const auto propose = [&](const std::vector<std::string>& patterns,
                           const std::optional<std::string>& body) {
    std::vector<std::string> arms;
    for (const std::string& pattern : patterns) {
      arms.push_back(fmt::format("| {} -> {}", pattern, body.value_or(std::string(kEndlessCode))));
    }
    proposal.push_back({fmt::format("Add the missing {}, {}", arms.size() == 1 ? "arm" : "arms",
                                    body ? "giving " + ticked(*body) : "left as `todo`"),
                        Candidate::Standing::Choice,
                        subject.ref.file,
                        {insertArms(subject, facts->match, arms)}});
  };
  if (!facts->patterns.empty()) propose(facts->patterns, value);
  // The patterns may be only examples of what is missing, and the value may need an import.
  propose({"_"}, value);
  if (value) propose({"_"}, std::nullopt);
  return {proposal};
}

}  // namespace dsec::ide::fixes
