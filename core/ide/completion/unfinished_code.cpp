#include "core/ide/completion/unfinished_code.h"

#include <string>

#include "core/syntax/recovery/repair.h"
#include "core/text/lines.h"

namespace dsec::ide {
namespace {

bool isWordLike(Token token, std::string_view text) {
  return token.kind == TokenKind::Name || token.kind == TokenKind::Underscore ||
         isReservedWord(token.kind) || token.textIn(text).starts_with('\'');
}

/// The token that is being typed: one that starts before `offset` and reaches it, or else a word
/// that starts there. Punctuation and a closed string are finished, and give an empty token.
Token tokenBeingTyped(std::string_view text, std::uint32_t offset) {
  std::uint32_t lineStart = offset;
  while (lineStart > 0 && !isLineEnd(text[lineStart - 1])) --lineStart;
  for (Token token = nextToken(text, lineStart);
       token.kind != TokenKind::EndOfText && token.span.begin <= offset;
       token = nextToken(text, token.span.end)) {
    if (token.span.end < offset) continue;
    if (isWordLike(token, text)) return token;
    const bool finished = token.kind > TokenKind::Underscore ||
                          (token.kind == TokenKind::String && token.span.end == offset);
    if (!finished && token.span.begin < offset) return token;
  }
  return {TokenKind::Name, {offset, offset}};
}

UnfinishedCode::Within withinOf(Token token, std::string_view text) {
  if (isWordLike(token, text)) return UnfinishedCode::Within::Word;
  if (token.kind == TokenKind::Integer) return UnfinishedCode::Within::Number;
  return token.textIn(text).starts_with('"') ? UnfinishedCode::Within::String
                                             : UnfinishedCode::Within::Comment;
}

/// Reads the tokens that start before `end`, and gets past errors as the parser does.
void readWithRepairs(std::string_view text, std::uint32_t end, Continuation& continuation) {
  std::optional<Diagnosis> diagnosis;
  std::size_t repairsMade = 0;
  ParseState& state = continuation.state;
  for (Token token = nextCodeToken(text, 0); token.span.begin < end && !state.tooDeep();) {
    std::uint32_t next = token.span.end;
    if (const std::optional<Token> taken = state.read(token, text)) {
      continuation.previous = taken->kind;
      next = taken->span.end;
    } else {
      if (!diagnosis) diagnosis = diagnose(text);
      if (repairsMade < diagnosis->repairs.size()) {
        const Repair& repair = diagnosis->repairs[repairsMade++];
        for (const TokenKind kind : repair.inserted) state.take({kind, repair.dropped});
        next = repair.dropped.end;
      }
    }
    token = nextCodeToken(text, next);
  }
}

}  // namespace

bool UnfinishedCode::startsLine() const {
  const std::size_t last = before.find_last_not_of(" \t");
  return last == std::string_view::npos || isLineEnd(before[last]);
}

UnfinishedCode unfinishedCodeAt(const Workspace& workspace, FileId file, Position position) {
  const SourceFile& source = workspace.source(file);
  const SourceFile::Place place = source.placeAt(position);
  const std::string_view text = source.decl(place.decl).text;
  const Token token = tokenBeingTyped(text, place.offset);
  UnfinishedCode unfinished{
      .within = withinOf(token, text),
      .ref = {file, place.decl},
      .position = source.rangeOf(place.decl, {place.offset, place.offset}).start,
      .before = text.substr(0, token.span.begin),
      .typed = text.substr(token.span.begin, place.offset - token.span.begin),
      .rest = text.substr(place.offset, token.span.end - place.offset),
      .after = text.substr(token.span.end)};
  // On the way to `default` or `levels`, a word starts a declaration for a moment.
  if (const Position start = unfinished.start(); unfinished.before.empty() && start.column > 0) {
    unfinished.ref.decl = source.placeAt({start.line, start.column - 1}).decl;
    unfinished.before = source.decl(unfinished.ref.decl).text;
  }
  return unfinished;
}

Continuation::Continuation(std::string_view before) {
  const auto offset = static_cast<std::uint32_t>(before.size());
  // The stray `?` keeps recovery from dropping the last words to make the text end well.
  std::string text = std::string(before) + " x\n?";
  const Span name{offset + 1, offset + 2};
  readWithRepairs(text, offset, *this);
  if (!state.accepts(TokenKind::Name) || state.tooDeep()) return;

  sketch = parseDeclaration(std::move(text));
  for (ExprId id = 0; id < sketch->exprs.size() && expr == kNone; ++id) {
    if (sketch->exprs[id].span == name) expr = id;
  }
  for (UseId id = 0; id < sketch->uses.size() && expr == kNone; ++id) {
    if (sketch->uses[id].span == name) use = id;
  }
  for (PatternId id = 0; id < sketch->patterns.size() && expr == kNone; ++id) {
    if (sketch->patterns[id].span == name) pattern = id;
  }
}

std::optional<CallSlot> callSlotOf(const Decl& decl, ExprId parent, ExprId expr) {
  if (parent == kNone || decl.exprs[parent].kind != ExprKind::Apply ||
      decl.children(parent).back() != expr) {
    return std::nullopt;
  }
  CallSlot slot{decl.children(parent).front()};
  for (; decl.exprs[slot.callee].kind == ExprKind::Apply; ++slot.index) {
    slot.callee = decl.children(slot.callee).front();
  }
  return slot;
}

ExprId exprMatching(const Decl& decl, const Decl& sketch, ExprId expr) {
  for (ExprId id = 0; id < decl.exprs.size(); ++id) {
    if (decl.exprs[id].span == sketch.exprs[expr].span) return id;
  }
  return kNone;
}

PatternId patternMatching(const Decl& decl, const Decl& sketch, PatternId name) {
  for (PatternId id = 0; id < decl.patterns.size(); ++id) {
    const Pattern& pattern = decl.patterns[id];
    if (pattern.kind == Pattern::Kind::Name && pattern.span == sketch.patterns[name].span)
      return id;
  }
  return kNone;
}

}  // namespace dsec::ide
