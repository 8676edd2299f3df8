#include "core/ide/fixes/editing.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/ide/cursor.h"
#include "core/query/inspection.h"
#include "core/text/lines.h"

namespace dsec::ide::fixes {
namespace {

constexpr std::size_t kLineWidth = 100;
constexpr std::uint32_t kMostLinesIndented = 200;
constexpr std::size_t kMostInnerPlaces = 5;
constexpr std::size_t kMostPlaces = 16;

bool isOneOf(TokenKind kind, std::initializer_list<TokenKind> kinds) {
  return std::find(kinds.begin(), kinds.end(), kind) != kinds.end();
}

/// A condition is left out, because `if flow F in a then b` is hard to read.
bool isWholeStatement(const Decl& decl, Span span) {
  using enum TokenKind;
  return isOneOf(tokenBefore(decl, span.begin).kind, {Equal, Assign, Semicolon, Then, Else, In, Do,
                                                      Arrow, LeftParen, LeftBracket, Comma}) &&
         isOneOf(nextCodeToken(decl.text, span.end).kind,
                 {EndOfText, Semicolon, RightParen, RightBracket, RightBrace, Comma, In, Bar, End,
                  Else});
}

bool runsPastSemicolon(const Decl& decl, Span span) {
  using enum TokenKind;
  int depth = 0;
  for (Token token = nextCodeToken(decl.text, span.begin);
       token.kind != EndOfText && token.span.end <= span.end;
       token = nextCodeToken(decl.text, token.span.end)) {
    if (isOneOf(token.kind, {LeftParen, LeftBracket, LeftBrace, Match})) ++depth;
    if (isOneOf(token.kind, {RightParen, RightBracket, RightBrace, End})) --depth;
    if (token.kind == Semicolon && depth == 0) return true;
  }
  return false;
}

/// A word must not run into the one before it.
const char* gapBefore(const Decl& decl, std::uint32_t offset) {
  const Token before = tokenBefore(decl, offset);
  return before.span.end == offset && isReservedWord(before.kind) ? " " : "";
}

std::string stepOf(const std::string& indentation) {
  return indentation.ends_with('\t') ? "\t" : "  ";
}

void indentLaterLines(const SourceFile& source, Range range, const std::string& step,
                      std::vector<TextEdit>& edits) {
  for (std::uint32_t line = range.start.line + 1; line <= range.end.line; ++line) {
    if (!source.line(line).empty()) edits.push_back({{{line, 0}, {line, 0}}, step});
  }
}

}  // namespace

std::string lineEndOf(const SourceFile& source) {
  const std::string end = source.textIn({{0, kNone}, {1, 0}});
  return end.empty() ? "\n" : end;
}

std::optional<std::string> indentationBefore(const SourceFile& source, Position position) {
  std::string before = source.textIn({{position.line, 0}, position});
  if (nextToken(before, 0).kind != TokenKind::EndOfText) return std::nullopt;
  return before;
}

Token tokenBefore(const Decl& decl, std::uint32_t offset) {
  // No token spans two lines, so reading may start at the beginning of any line.
  const std::string_view text = std::string_view(decl.text).substr(0, offset);
  for (std::size_t end = text.size(); end > 0;) {
    const auto start = static_cast<std::uint32_t>(text.find_last_of("\r\n", end - 1) + 1);
    Token last;
    for (Token token = nextCodeToken(text.substr(0, end), start);
         token.kind != TokenKind::EndOfText;
         token = nextCodeToken(text.substr(0, end), token.span.end)) {
      last = token;
    }
    if (last.kind != TokenKind::EndOfText || start == 0) return last;
    end = start - 1;
  }
  return {};
}

Span withParentheses(const Decl& decl, Span span) {
  while (true) {
    const Token before = tokenBefore(decl, span.begin);
    const Token after = nextCodeToken(decl.text, span.end);
    if (before.kind != TokenKind::LeftParen || after.kind != TokenKind::RightParen) return span;
    span = {before.span.begin, after.span.end};
  }
}

std::vector<ExprId> placesAround(const Decl& decl, std::span<const ExprId> path) {
  const std::vector<ExprId> parents = parentsOf(decl);
  std::vector<ExprId> places;
  for (const ExprId start : path) {
    if (start == kNone) continue;
    std::vector<ExprId> nest;
    for (ExprId id = start; id != kNone; id = parents[id]) {
      const ExprKind kind = decl.exprs[id].kind;
      if (kind == ExprKind::Fun || (kind == ExprKind::Spawn && id != start)) break;
      if (kind == ExprKind::Arm || kind == ExprKind::Global || kind == ExprKind::Local) continue;
      if (nest.size() > kMostInnerPlaces) nest.pop_back();
      nest.push_back(id);
    }
    for (const ExprId id : nest) {
      if (std::find(places.begin(), places.end(), id) == places.end()) places.push_back(id);
    }
    if (places.size() >= kMostPlaces) break;
  }
  return places;
}

std::vector<ExprId> statementsAmong(const Subject& subject, std::vector<ExprId> places) {
  const Inspection inspection(subject.workspace, subject.ref);
  std::erase_if(places, [&](ExprId id) {
    const std::optional<TypeTree> shape = inspection.shapeOfExpr(id);
    return !shape || shape->kind != ShapeKind::Unit;
  });
  return places;
}

TextEdit replaceCode(const Workspace& workspace, DeclRef ref, Span span, std::string text) {
  const std::string_view all = workspace.decl(ref).text;
  for (Token token = nextToken(all, span.begin);
       token.kind != TokenKind::EndOfText && token.span.begin < span.end;
       token = nextToken(all, token.span.end)) {
    if (!token.isComment()) continue;
    const char previous =
        text.empty() ? (span.begin == 0 ? ' ' : all[span.begin - 1]) : text.back();
    if (previous != ' ' && previous != '\t' && !isLineEnd(previous)) text += ' ';
    // With the line end and the indentation that follow it.
    const std::uint32_t end = std::min(nextToken(all, token.span.end).span.begin, span.end);
    text += all.substr(token.span.begin, end - token.span.begin);
  }
  return {workspace.locate(ref, span).range, std::move(text)};
}

std::vector<TextEdit> wrap(const Subject& subject, ExprId expr, const std::string& prefix) {
  const Decl& decl = subject.decl;
  Span span = decl.exprs[expr].span;
  if (runsPastSemicolon(decl, span)) span = withParentheses(decl, span);
  const bool enclosesBody = runsPastSemicolon(decl, span);
  const bool wouldTakeElse =
      prefix.starts_with("allowed") && nextCodeToken(decl.text, span.end).kind == TokenKind::Else;
  const bool enclosesAll = wouldTakeElse || !isWholeStatement(decl, span);

  const SourceFile& source = subject.workspace.source(subject.ref.file);
  const auto [start, end] = subject.rangeOf(span);
  const std::optional<std::string> indentation = indentationBefore(source, start);
  const bool isLong = end.line > start.line || end.column + prefix.size() >= kLineWidth;
  const bool breaks = indentation && isLong && end.line - start.line <= kMostLinesIndented;
  const std::string step = stepOf(indentation.value_or(""));

  std::string opening = gapBefore(decl, span.begin) + std::string(enclosesAll ? "(" : "") + prefix;
  if (enclosesBody) opening += " (";
  if (breaks) opening += lineEndOf(source) + *indentation + step;
  if (!breaks && !enclosesBody) opening += ' ';

  std::vector<TextEdit> edits{{{start, start}, std::move(opening)}};
  if (breaks) indentLaterLines(source, {start, end}, step, edits);
  const std::string closing = std::string(enclosesBody ? ")" : "") + (enclosesAll ? ")" : "");
  if (!closing.empty()) edits.push_back({{end, end}, closing});
  return edits;
}

std::vector<TextEdit> enclose(const Workspace& workspace, DeclRef ref, Span span,
                              std::string_view word) {
  const SourceFile& source = workspace.source(ref.file);
  const auto [start, end] = workspace.locate(ref, span).range;
  const std::optional<std::string> indentation = indentationBefore(source, start);
  const bool isLong = end.line > start.line || end.column + word.size() + 3 >= kLineWidth;
  const bool breaks = indentation && isLong && end.line - start.line <= kMostLinesIndented;
  const std::string opening =
      fmt::format("{}{} (", gapBefore(workspace.decl(ref), span.begin), word);
  if (!breaks) return {{{start, start}, opening}, {{end, end}, ")"}};

  const std::string newLine = lineEndOf(source) + *indentation;
  const std::string step = stepOf(*indentation);
  std::vector<TextEdit> edits{{{start, start}, opening + newLine + step}};
  indentLaterLines(source, {start, end}, step, edits);
  edits.push_back({{end, end}, newLine + ")"});
  return edits;
}

std::vector<TextEdit> unwrapFlow(const Workspace& workspace, Place place) {
  const Decl& decl = workspace.decl(place.decl);
  const SourceFile& source = workspace.source(place.decl.file);
  const Expr& flow = decl.exprs[place.expr];
  const Token next = nextToken(decl.text, nextCodeToken(decl.text, flow.head.end).span.end);
  std::vector<TextEdit> edits{
      replaceCode(workspace, place.decl, {flow.span.begin, next.span.begin}, "")};
  const Range removed = edits[0].range;

  const bool movesLeft = edits[0].text.empty() && removed.end.line > removed.start.line &&
                         removed.end.column > removed.start.column &&
                         indentationBefore(source, removed.start);
  const std::uint32_t shift = removed.end.column - removed.start.column;
  const std::uint32_t lastLine = workspace.locate(place.decl, flow.span).range.end.line;
  for (std::uint32_t line = removed.end.line + 1; movesLeft && line <= lastLine; ++line) {
    const std::size_t indent = source.line(line).find_first_not_of(" \t");
    if (indent != std::string::npos && indent >= shift) {
      edits.push_back({{{line, 0}, {line, shift}}, ""});
    }
  }
  return edits;
}

std::vector<TextEdit> merged(std::vector<TextEdit> edits, const std::vector<TextEdit>& others) {
  edits.insert(edits.end(), others.begin(), others.end());
  std::sort(edits.begin(), edits.end(),
            [](const auto& left, const auto& right) { return left.range < right.range; });
  std::vector<TextEdit> apart;
  for (TextEdit& edit : edits) {
    const bool isInsertion = edit.range.start == edit.range.end;
    if (!apart.empty() && apart.back().range == Range{edit.range.start, edit.range.start}) {
      apart.back() = {edit.range, apart.back().text + edit.text};
    } else if (apart.empty() || !isInsertion || apart.back().range.end <= edit.range.start) {
      apart.push_back(std::move(edit));
    }
  }
  return apart;
}

std::vector<TextEdit> extendPolicy(const Workspace& workspace, DeclRef ref, PolicyId policy,
                                   std::string_view keyword, std::uint32_t offset) {
  const Decl& decl = workspace.decl(ref);
  const std::string added = workspace.showPolicy(ref.file, policy);
  if (decl.policy == kNone) {
    return {{workspace.locate(ref, {offset, offset}).range, fmt::format(" {} {}", keyword, added)}};
  }
  const PolicyExpr& written = decl.policies[decl.policy];
  const Range range = workspace.locate(ref, written.span).range;
  if (written.terms.count > 0) return {{{range.end, range.end}, " + " + added}};
  const bool touches = tokenBefore(decl, written.span.begin).span.end == written.span.begin;
  return {replaceCode(workspace, ref, written.span, (touches ? " " : "") + added)};
}

}  // namespace dsec::ide::fixes
