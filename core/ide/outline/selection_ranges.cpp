#include "core/ide/outline/selection_ranges.h"

#include <algorithm>

#include "core/ide/brackets.h"
#include "core/syntax/tokens.h"

namespace dsec::ide {
namespace {

/// Between two tokens, a word or a literal before punctuation, and otherwise the later one.
Span tokenToSelect(const std::vector<Token>& tokens, std::uint32_t offset) {
  const Token* best = nullptr;
  for (const Token& token : tokens) {
    if (!token.span.touches(offset)) continue;
    const bool keepsWord = best != nullptr && best->kind <= TokenKind::Underscore &&
                           token.kind > TokenKind::Underscore;
    if (!keepsWord) best = &token;
  }
  if (best == nullptr) return {offset, offset};
  const Span inner{best->span.begin + 1, best->span.end - 1};
  return best->kind == TokenKind::String && inner.touches(offset) ? inner : best->span;
}

/// Each token, and each pair of brackets both without and with them: parentheses leave no node.
void addTokenPieces(const std::vector<Token>& tokens, std::vector<Span>& pieces) {
  std::vector<std::size_t> open;
  for (std::size_t index = 0; index < tokens.size(); ++index) {
    pieces.push_back(tokens[index].span);
    if (opensBracket(tokens[index].kind)) open.push_back(index);
    if (!closesBracket(tokens[index].kind) || open.empty()) continue;
    if (open.back() + 1 < index) {
      pieces.push_back({tokens[open.back() + 1].span.begin, tokens[index - 1].span.end});
    }
    pieces.push_back({tokens[open.back()].span.begin, tokens[index].span.end});
    open.pop_back();
  }
}

void addNodePieces(const Decl& decl, std::vector<Span>& pieces) {
  for (const Expr& expr : decl.exprs) {
    // The function that a parameter stands for is no piece of text that anyone would select.
    if (expr.kind == ExprKind::Fun && decl.textOf(expr.head) != "fun") continue;
    pieces.push_back(expr.head);
    pieces.push_back(expr.span);
  }
  for (const Pattern& pattern : decl.patterns) pieces.push_back(pattern.span);
  for (const TypeExpr& type : decl.types) pieces.push_back(type.span);
  for (const PolicyExpr& policy : decl.policies) pieces.push_back(policy.span);
  for (const PolicyTerm& term : decl.policyTerms) {
    if (term.kind != PolicyTerm::Kind::Pair) continue;
    const Span from = decl.uses[term.from].span;
    const Token less = nextCodeToken(decl.text, from.end);
    pieces.push_back({from.begin, nextCodeToken(decl.text, less.span.end).span.end});
  }
  pieces.push_back(decl.span);
  if (decl.kind != DeclKind::Blank) pieces.push_back({0, decl.span.end});
}

}  // namespace

std::vector<Range> selectionRanges(const Workspace& workspace, FileId file, Position position) {
  const SourceFile& source = workspace.source(file);
  const SourceFile::Place place = source.placeAt(position);
  const Decl& decl = source.decl(place.decl);
  const std::vector<Token> tokens = tokenize(decl.text);
  Span current = tokenToSelect(tokens, place.offset);

  std::vector<Span> pieces{current};
  addTokenPieces(tokens, pieces);
  addNodePieces(decl, pieces);
  std::erase_if(pieces, [&](Span piece) { return piece.size() == 0 || !piece.contains(current); });
  std::sort(pieces.begin(), pieces.end(), [](Span left, Span right) {
    return left.size() != right.size() ? left.size() < right.size() : left < right;
  });

  std::vector<Range> ranges;
  const auto add = [&](Range range) {
    if (ranges.empty() || ranges.back() != range) ranges.push_back(range);
  };
  for (const Span piece : pieces) {
    if (!piece.contains(current)) continue;
    current = piece;
    add(source.rangeOf(place.decl, piece));
  }
  const DeclId last = source.declarations().back();
  add({{},
       source.rangeOf(last, {0, static_cast<std::uint32_t>(source.decl(last).text.size())}).end});
  return ranges;
}

}  // namespace dsec::ide
