// Moves a write before the statement whose time depends on a secret.

#include <fmt/format.h>

#include <algorithm>

#include "core/diagnostics/wording.h"
#include "core/ide/fixes/action.h"
#include "core/ide/fixes/delay.h"
#include "core/ide/fixes/editing.h"
#include "core/text/lines.h"

namespace dsec::ide::fixes {
namespace {

/// Whether a `;` after the statement would become part of it, as it does after `let x = 1 in x`.
bool wouldTakeSemicolon(const Decl& decl, ExprId statement, Span span) {
  for (ExprId last = statement; decl.exprs[last].span.end == span.end;
       last = decl.children(last).back()) {
    const ExprKind kind = decl.exprs[last].kind;
    if (kind == ExprKind::Let || kind == ExprKind::LetRec || kind == ExprKind::Fun) return true;
    if (decl.children(last).empty()) break;
  }
  return false;
}

/// The comment that ends the statement's line, if nothing but a `;` comes between.
std::optional<Span> commentAfter(const Decl& decl, Span statement) {
  Token token = nextToken(decl.text, statement.end);
  if (token.kind == TokenKind::Semicolon) token = nextToken(decl.text, token.span.end);
  if (!token.isComment() || token.span.begin > endOfLine(decl.text, statement.end)) return {};
  return token.span;
}

/// Takes out the statement and the `;` before it. A `comment` goes too, and any other stays.
std::vector<TextEdit> takeOut(const Subject& subject, Span statement, std::optional<Span> comment) {
  const Decl& decl = subject.decl;
  const Span semicolon = tokenBefore(decl, statement.begin).span;
  const Token after = nextToken(decl.text, statement.end);
  const std::uint32_t end = comment ? comment->end : statement.end;
  const bool endsWithSemicolon = after.kind == TokenKind::Semicolon;
  const Token between = nextToken(decl.text, semicolon.end);
  if (!between.isComment()) {
    return {{subject.rangeOf({semicolon.begin, end}), comment && endsWithSemicolon ? ";" : ""}};
  }
  if (endsWithSemicolon) {
    const std::uint32_t next = nextToken(decl.text, std::max(end, after.span.end)).span.begin;
    return {{subject.rangeOf({statement.begin, next}), ""}};
  }
  // Where nothing else is on its line, the line goes with it.
  const Token next = nextToken(decl.text, end);
  const bool isAlone =
      next.kind == TokenKind::EndOfText || next.span.begin > endOfLine(decl.text, end);
  const auto begin = static_cast<std::uint32_t>(
      isAlone ? decl.text.find_last_not_of(" \t\r\n", statement.begin - 1) + 1 : statement.begin);
  return {{subject.rangeOf(semicolon), ""}, {subject.rangeOf({begin, end}), ""}};
}

Candidate moveBefore(const Subject& subject, ExprId write, ExprId other, std::string title) {
  const Decl& decl = subject.decl;
  const SourceFile& source = subject.workspace.source(subject.ref.file);
  const Span moved = withParentheses(decl, decl.exprs[write].span);
  const std::uint32_t target = withParentheses(decl, decl.exprs[other].span).begin;
  const auto indentation = indentationBefore(source, subject.rangeOf({target, target}).start);
  const std::optional<Span> comment = indentation ? commentAfter(decl, moved) : std::nullopt;

  std::string text(decl.textOf(moved));
  if (wouldTakeSemicolon(decl, write, moved)) text = "(" + text + ")";
  text += ';';
  if (comment) text.append(" ").append(decl.textOf(*comment));
  text += indentation ? lineEndOf(source) + *indentation : " ";
  return {std::move(title), Candidate::Standing::Choice, subject.ref.file,
          merged({subject.insertAt(target, std::move(text))}, takeOut(subject, moved, comment))};
}

}  // namespace

std::vector<Proposal> writeFirst(const Subject& subject) {
  const Problem::Leak* leak = timingLeakOf(subject);
  const std::optional<Statements> statements = leak ? statementsOf(subject, *leak) : std::nullopt;
  if (!statements) return {};
  const ExprId write = statements->all[statements->write];
  const std::string slow = nameOfCode(subject.workspace, {subject.ref, statements->slowCode});
  Proposal proposal{moveBefore(subject, write, statements->all[statements->slow],
                               fmt::format("Write first: move the statement before {}", slow))};
  if (statements->slow > 0) {
    proposal.push_back(moveBefore(subject, write, statements->all[0],
                                  "Write first: move the statement before the others"));
  }
  return {proposal};
}

}  // namespace dsec::ide::fixes
