#include "core/ide/navigation/highlights.h"

#include <algorithm>

#include "core/ide/navigation/mentions.h"
#include "core/syntax/tokens.h"

namespace dsec::ide {
namespace {

Highlight::Kind highlightKindOf(Mention::Access access) {
  switch (access) {
    case Mention::Access::Read: return Highlight::Kind::Read;
    case Mention::Access::Write: return Highlight::Kind::Write;
    case Mention::Access::None: break;
  }
  return Highlight::Kind::Text;
}

bool isConstructKeyword(TokenKind kind) {
  return kind == TokenKind::At || (kind >= TokenKind::Let && kind <= TokenKind::Do);
}

/// The expression that the keyword at `offset` belongs to, or kNone.
ExprId constructAt(const Decl& decl, std::uint32_t offset) {
  Token token = nextToken(decl.text, 0);
  for (; token.kind != TokenKind::EndOfText; token = nextToken(decl.text, token.span.end)) {
    if (isConstructKeyword(token.kind) && token.span.touches(offset)) break;
  }
  if (token.kind == TokenKind::EndOfText) return kNone;
  // Children come before their parents, so the first that holds it is the innermost.
  for (ExprId id = 0; id < decl.exprs.size(); ++id) {
    if (decl.exprs[id].span.contains(token.span)) return id;
  }
  return kNone;
}

std::vector<Span> ownKeywords(const Decl& decl, ExprId construct) {
  std::vector<Span> keywords;
  std::uint32_t offset = decl.exprs[construct].span.begin;
  const auto readUpTo = [&](std::uint32_t end) {
    for (Token token = nextToken(decl.text, offset); token.span.begin < end;
         token = nextToken(decl.text, token.span.end)) {
      if (isConstructKeyword(token.kind)) keywords.push_back(token.span);
    }
  };
  for (const ExprId child : decl.children(construct)) {
    readUpTo(decl.exprs[child].span.begin);
    offset = decl.exprs[child].span.end;
  }
  readUpTo(decl.exprs[construct].span.end);
  return keywords;
}

/// A `spawn` starts a thread in which the `flow` is not in force.
std::vector<Span> readsWrittenUnder(const Decl& decl, ExprId flow) {
  std::vector<Span> reads;
  std::vector<ExprId> pending{flow};
  while (!pending.empty()) {
    const ExprId id = pending.back();
    pending.pop_back();
    if (decl.exprs[id].kind == ExprKind::Deref) {
      reads.push_back(decl.exprs[id].span);
    } else if (decl.exprs[id].kind != ExprKind::Spawn) {
      pending.insert(pending.end(), decl.children(id).begin(), decl.children(id).end());
    }
  }
  return reads;
}

std::vector<Highlight> constructHighlights(const SourceFile& source, Position position) {
  const SourceFile::Place place = source.placeAt(position);
  const Decl& decl = source.decl(place.decl);
  std::vector<Highlight> found;
  const ExprId construct = constructAt(decl, place.offset);
  if (construct == kNone) return found;
  for (const Span keyword : ownKeywords(decl, construct)) {
    found.push_back({source.rangeOf(place.decl, keyword)});
  }
  if (decl.exprs[construct].kind == ExprKind::Flow) {
    for (const Span read : readsWrittenUnder(decl, construct)) {
      found.push_back({source.rangeOf(place.decl, read), Highlight::Kind::Read});
    }
  }
  std::sort(found.begin(), found.end(),
            [](const Highlight& left, const Highlight& right) { return left.range < right.range; });
  return found;
}

}  // namespace

std::vector<Highlight> highlights(const Workspace& workspace, FileId file, Position position,
                                  const StopRequested& stop) {
  const std::optional<Referent> referent = referentAt(workspace, file, position);
  if (!referent) return constructHighlights(workspace.source(file), position);
  std::vector<Highlight> found;
  for (const Occurrence& occurrence : nearbyOccurrences(workspace, *referent, stop)) {
    found.push_back({workspace.locate(occurrence.decl, occurrence.mention.span).range,
                     highlightKindOf(occurrence.mention.access)});
  }
  return found;
}

}  // namespace dsec::ide
