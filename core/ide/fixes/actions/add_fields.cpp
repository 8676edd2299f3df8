// Adds the fields that a record lacks.

#include <fmt/format.h>

#include "core/diagnostics/wording.h"
#include "core/ide/fixes/action.h"
#include "core/ide/fixes/editing.h"
#include "core/ide/fixes/placeholder.h"
#include "core/query/inspection.h"
#include "core/text/lines.h"

namespace dsec::ide::fixes {
namespace {

/// On lines of their own, if the last field has one. A trailing comma stays one.
std::vector<TextEdit> insertFields(const Subject& subject, ExprId record,
                                   const std::vector<std::string>& fields) {
  const Decl& decl = subject.decl;
  const SourceFile& source = subject.workspace.source(subject.ref.file);
  const Span brace = tokenBefore(decl, decl.exprs[record].span.end).span;
  const Token last = tokenBefore(decl, brace.begin);
  const Span lastName = decl.uses[decl.linked(decl.exprs[record].fields).back()].span;
  const auto indentation = indentationBefore(source, subject.rangeOf(lastName).start);
  const std::string gap = indentation ? lineEndOf(source) + *indentation : " ";
  const bool hasComma = last.kind == TokenKind::Comma;
  std::string text;
  for (const std::string& field : fields) text += (text.empty() ? "" : ",") + gap + field;
  if (hasComma) text += ',';

  // A comment on the line of the last field stays with that field.
  const Token next = nextToken(decl.text, last.span.end);
  if (indentation && next.isComment() && next.span.begin < endOfLine(decl.text, last.span.end)) {
    std::vector<TextEdit> edits{subject.insertAt(next.span.end, text)};
    return hasComma ? edits : merged({subject.insertAt(last.span.end, ",")}, edits);
  }
  return {subject.insertAt(last.span.end, (hasComma ? "" : ",") + text)};
}

}  // namespace

std::vector<Proposal> addFields(const Subject& subject) {
  const auto* facts = subject.factsOf<Problem::MissingFields>();
  if (facts == nullptr || facts->names.empty()) return {};
  const UseId first = subject.decl.linked(subject.decl.exprs[facts->record].fields).front();
  std::optional<TypeTree> type =
      Inspection(subject.workspace, subject.ref).shapeOfExpr(facts->record);
  if (!type || type->definition == nullptr) {
    type = {.kind = ShapeKind::Named,
            .definition = subject.workspace.memberOf(subject.ref, first).definition};
  }
  if (type->definition == nullptr) return {};

  std::vector<std::string> names;
  for (const std::string& name : facts->names) names.push_back(ticked(name));
  Proposal proposal;
  // A plain value may need a constructor that this file does not import.
  for (const bool isPlain : {true, false}) {
    std::vector<std::string> fields;
    for (const std::string& name : facts->names) {
      const auto value = isPlain ? plainestValueOfField(*type, name) : std::nullopt;
      fields.push_back(name + " = " + value.value_or(fmt::format("({})", kEndlessCode)));
    }
    proposal.push_back(
        {fmt::format("Add the missing field{} {}", names.size() == 1 ? "" : "s", listed(names)),
         Candidate::Standing::Choice, subject.ref.file,
         insertFields(subject, facts->record, fields)});
  }
  return {proposal};
}

}  // namespace dsec::ide::fixes
