#include "core/ide/as_written.h"

#include <algorithm>

#include "core/ide/cursor.h"
#include "core/syntax/tokens.h"

namespace dsec::ide {
namespace {

std::string condenseUntil(const Decl& decl, Span span, TokenKind stop, std::size_t mostBytes) {
  std::string line;
  std::uint32_t end = span.begin;
  for (Token token = nextCodeToken(decl.text, end);
       token.kind != TokenKind::EndOfText && token.kind != stop && token.span.end <= span.end;
       token = nextCodeToken(decl.text, end)) {
    if (!line.empty() && token.span.begin > end) line += ' ';
    if (line.size() + token.span.size() > mostBytes) return line + "…";
    line += token.textIn(decl.text);
    end = token.span.end;
  }
  return line;
}

ExprId underAnnotations(const Decl& decl, ExprId expr) {
  while (expr != kNone && decl.exprs[expr].kind == ExprKind::Annotated) {
    expr = decl.children(expr).front();
  }
  return expr;
}

PatternId underPatternAnnotations(const Decl& decl, PatternId pattern) {
  while (decl.patterns[pattern].kind == Pattern::Kind::Annotated) {
    pattern = decl.linked(decl.patterns[pattern].parts).front();
  }
  return pattern;
}

}  // namespace

bool declaresCode(DeclKind kind) {
  return kind == DeclKind::Var || kind == DeclKind::Def || kind == DeclKind::Thread;
}

std::string condensedText(const Decl& decl, Span span, std::size_t mostBytes) {
  return condenseUntil(decl, span, TokenKind::EndOfText, mostBytes);
}

std::string textBeforeEqual(const Decl& decl, std::uint32_t offset) {
  return condenseUntil(decl, {offset, decl.span.end}, TokenKind::Equal, kMostCondensedBytes);
}

std::string writtenDetail(const Decl& decl) {
  if (decl.names.empty() || decl.kind == DeclKind::Import || decl.kind == DeclKind::Principal)
    return {};
  const Token next = nextCodeToken(decl.text, decl.names.front().end);
  const bool skipsNext = decl.kind == DeclKind::Def
                             ? next.kind == TokenKind::Colon
                             : next.kind == TokenKind::Colon || next.kind == TokenKind::Equal;
  return textBeforeEqual(decl, skipsNext ? next.span.end : next.span.begin);
}

Span memberSpan(const Decl& type, std::uint32_t index) {
  const TypeExprId written = type.memberTypes[index - 1];
  Span span = type.names[index];
  if (written == kNone) return span;
  // A type's span leaves out the parentheses around it.
  span.end = std::max(span.end, type.types[written].span.end);
  for (Token next = nextCodeToken(type.text, span.end); next.kind == TokenKind::RightParen;
       next = nextCodeToken(type.text, span.end)) {
    span.end = next.span.end;
  }
  return span;
}

std::string typeHeader(const Decl& type) {
  return textBeforeEqual(type, nextCodeToken(type.text, type.span.begin).span.end);
}

std::vector<TypeExprId> payloadParts(const Decl& type, std::uint32_t index) {
  const TypeExprId payload = type.memberTypes[index - 1];
  if (payload == kNone) return {};
  if (type.types[payload].kind != TypeExpr::Kind::Tuple) return {payload};
  const auto parts = type.linked(type.types[payload].parts);
  return {parts.begin(), parts.end()};
}

std::vector<ExprId> leadingFunctions(const Decl& decl, ExprId expr) {
  std::vector<ExprId> functions;
  while (isWrittenAsFunction(decl, expr)) {
    functions.push_back(underAnnotations(decl, expr));
    expr = decl.children(functions.back()).front();
  }
  return functions;
}

bool isWrittenAsFunction(const Decl& decl, ExprId expr) {
  return expr != kNone && decl.exprs[underAnnotations(decl, expr)].kind == ExprKind::Fun;
}

std::string parameterText(const Decl& decl, ExprId function) {
  const Pattern& pattern =
      decl.patterns[underPatternAnnotations(decl, decl.exprs[function].pattern)];
  const std::string text = condensedText(decl, pattern.span);
  if (text.empty()) return "_";
  return pattern.kind == Pattern::Kind::Cons ? "(" + text + ")" : text;
}

std::vector<ExprId> bindersOf(const Decl& decl) {
  std::vector<ExprId> binders(decl.patterns.size(), kNone);
  for (ExprId id = 0; id < decl.exprs.size(); ++id) {
    if (decl.exprs[id].kind == ExprKind::Local || decl.exprs[id].pattern == kNone) continue;
    for (const PatternId name : namesBoundBy(decl, decl.exprs[id].pattern)) binders[name] = id;
  }
  return binders;
}

ExprId valueBoundTo(const Decl& decl, ExprId binder, PatternId name) {
  if (binder == kNone) return kNone;
  const Expr& expr = decl.exprs[binder];
  const bool isLet = expr.kind == ExprKind::Let || expr.kind == ExprKind::LetRec;
  if (!isLet || underPatternAnnotations(decl, expr.pattern) != name) return kNone;
  return decl.children(binder).front();
}

std::optional<Span> importPathSpan(const Decl& decl) {
  if (decl.kind != DeclKind::Import || decl.names.empty() || decl.strings.empty()) return {};
  return Span{decl.names.front().begin + 1, decl.names.front().end - 1};
}

std::string escapedForString(std::string_view value) {
  std::string text;
  for (const char byte : value) {
    switch (byte) {
      case '"': text += "\\\""; break;
      case '\\': text += "\\\\"; break;
      case '\n': text += "\\n"; break;
      case '\t': text += "\\t"; break;
      default: text += byte;
    }
  }
  return text;
}

}  // namespace dsec::ide
