#include "tests/invariants/invariants.h"

#include <algorithm>
#include <map>
#include <vector>

#include "core/diagnostics/syntax/explain_syntax.h"
#include "core/ide/format/format.h"
#include "core/syntax/tokens.h"
#include "core/text/lines.h"
#include "core/text/utf8.h"
#include "tests/invariants/ast_text.h"

namespace dsec::test {
namespace {

std::vector<std::string_view> commentsOf(std::string_view text) {
  std::vector<std::string_view> comments;
  for (const Token& token : tokenize(text)) {
    const std::string_view comment = token.textIn(text);
    if (token.isComment())
      comments.push_back(comment.substr(0, comment.find_last_not_of(" \t") + 1));
  }
  return comments;
}

std::string wordsOf(std::string_view text) {
  std::string words;
  for (const Token& token : tokenize(text)) {
    if (!token.isComment()) words.append(token.textIn(text)).append(" ");
  }
  return words;
}

/// A broken declaration counts by its text, without the indentation of the next.
std::vector<std::string> meaningOf(const SourceFile& file) {
  std::vector<std::string> meaning;
  for (const DeclId id : file.declarations()) {
    const Decl& decl = file.decl(id);
    if (decl.broken && !decl.assumptions.empty()) {
      // It may be whole once the names in scope are known, as `atomic f x` is, and so be formatted.
      meaning.push_back(wordsOf(decl.text));
    } else if (decl.broken || decl.hasUnfinishedType) {
      meaning.push_back(decl.text.substr(0, decl.text.find_last_not_of(" \t") + 1));
    } else if (decl.kind != DeclKind::Blank) {
      meaning.push_back(astText(decl) + decl.doc);
    }
  }
  return meaning;
}

std::string differenceFromFresh(const SourceFile& file, std::string_view text) {
  Executor executor;
  const SourceFile fresh(text, executor);
  if (file.text() != text) return "the text differs";
  if (file.lineCount() != countLineEnds(text) + 1) return "the count of lines differs";
  if (file.declarations().size() != fresh.declarations().size()) return "the split differs";
  std::size_t offset = 0;
  for (std::size_t index = 0; index < file.declarations().size(); ++index) {
    const DeclId id = file.declarations()[index];
    const Decl& decl = file.decl(id);
    const Decl& expected = fresh.decl(fresh.declarations()[index]);
    if (decl.text != expected.text) return "the split differs at: " + decl.text;
    if (file.startOf(id) != fresh.startOf(fresh.declarations()[index]) ||
        offsetOf(text, file.startOf(id)) != offset) {
      return "the start differs of: " + decl.text;
    }
    if (astText(decl) != astText(expected) || positionsText(decl) != positionsText(expected)) {
      return "the tree differs of: " + decl.text;
    }
    offset += decl.text.size();
  }
  return {};
}

}  // namespace

std::string shapeFault(const Decl& decl) {
  const Span whole{0, static_cast<std::uint32_t>(decl.text.size())};
  const auto inside = [](Span outer, Span span) {
    return span.begin <= span.end && outer.contains(span);
  };
  if (!inside(whole, decl.span)) return "the declaration lies outside its text";
  for (const SyntaxFault& fault : decl.faults) {
    const LocalDiagnostic diagnostic = explainSyntaxFault(decl, fault);
    if (!inside(whole, diagnostic.span)) return "a diagnostic lies outside the text";
    if (fault.kind == SyntaxFault::Kind::Unparsable) return "tree-sitter disagrees";
    const std::string all = diagnostic.title + diagnostic.label + diagnostic.help;
    if (!isValidUtf8(all)) return "a message is not UTF-8";
  }
  for (ExprId id = 0; id < decl.exprs.size(); ++id) {
    const Expr& expr = decl.exprs[id];
    if (!inside(whole, expr.span) || !inside(expr.span, expr.head)) return "a span is out of place";
    if (expr.kind == ExprKind::Error && !decl.broken) return "an Error node without an error";
    if (expr.kind == ExprKind::Local &&
        decl.textOf(expr.span) != decl.textOf(decl.patterns.at(expr.pattern).span)) {
      return "a local name has the wrong binder";
    }
    for (const ExprId child : decl.children(id)) {
      if (child >= id) return "a child follows its parent";
      if (!inside(expr.span, decl.exprs[child].span)) return "a child lies outside its parent";
    }
  }
  for (UseId use = 0; use < decl.uses.size(); ++use) {
    if (!isValidName(decl.nameOf(use))) return "a use is no name";
  }
  const bool hasBody =
      decl.kind == DeclKind::Var || decl.kind == DeclKind::Def || decl.kind == DeclKind::Thread;
  if (!decl.broken && hasBody != (decl.body != kNone)) return "the body is missing";
  return {};
}

std::string formattingFault(std::string_view text) {
  Executor executor;
  const SourceFile before(text, executor);
  const std::string formatted = ide::formatText(before);
  const SourceFile after(formatted, executor);
  if (meaningOf(before) != meaningOf(after)) return "the meaning changed:\n" + formatted;
  if (commentsOf(text) != commentsOf(formatted)) return "the comments changed:\n" + formatted;
  if (ide::formatText(after) != formatted) return "a second pass changes:\n" + formatted;

  std::string edited(text);
  const std::vector<TextEdit> edits = ide::formatEdits(before);
  for (auto edit = edits.rbegin(); edit != edits.rend(); ++edit) {
    const std::size_t begin = offsetOf(text, edit->range.start);
    edited.replace(begin, offsetOf(text, edit->range.end) - begin, edit->text);
  }
  return edited == formatted ? "" : "the edits give:\n" + edited;
}

std::string EditedText::editFault(Range range, std::string_view replacement) {
  std::map<DeclId, const Decl*> expected;
  for (const DeclId id : file_.declarations()) expected[id] = &file_.decl(id);

  const std::size_t begin = offsetOf(text_, range.start);
  text_.replace(begin, offsetOf(text_, range.end) - begin, replacement);
  const SourceFile::Change change = file_.edit(range, replacement);

  for (const DeclId id : change.added) {
    if (!expected.emplace(id, &file_.decl(id)).second) return "an added id was in use";
    if (std::string fault = shapeFault(file_.decl(id)); !fault.empty()) return fault;
  }
  for (const DeclId id : change.removed) {
    if (expected.erase(id) == 0) return "a removed id was not in use";
  }
  std::map<DeclId, const Decl*> actual;
  for (const DeclId id : file_.declarations()) actual[id] = &file_.decl(id);
  return actual == expected ? differenceFromFresh(file_, text_) : "the change is misreported";
}

std::size_t offsetOf(std::string_view text, Position position) {
  std::uint32_t start = 0;
  for (std::uint32_t line = 0; line < position.line; ++line) {
    start = endOfLine(text, start);
    if (start == text.size()) return start;
    start += text.substr(start).starts_with("\r\n") ? 2 : 1;
  }
  std::size_t offset = start + std::min(position.column, endOfLine(text, start) - start);
  while (offset < text.size() && isContinuationByte(text[offset])) --offset;
  return offset;
}

}  // namespace dsec::test
