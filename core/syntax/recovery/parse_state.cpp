#include "core/syntax/recovery/parse_state.h"

#include <algorithm>
#include <array>

#include "core/syntax/ast.h"
#include "grammar/bindings/grammar.h"

namespace dsec {
namespace {

constexpr std::uint16_t kStartState = 1;
/// No construct waits for its last part with more entries than this.
constexpr std::size_t kMaxEntriesPerLevel = 16;

class ParseTable {
 public:
  ParseTable() : width_(symbolMeanings().size()), actions_(dsecStateCount() * width_) {
    dsecFillActions(actions_.data());
    for (std::size_t symbol = 0; symbol < width_; ++symbol) {
      const SymbolMeaning meaning = symbolMeanings()[symbol];
      if (meaning.node != NodeKind::Token) continue;
      symbolOf_.at(static_cast<std::size_t>(meaning.token)) = static_cast<GrammarSymbol>(symbol);
    }
  }

  [[nodiscard]] DsecAction onToken(std::uint16_t state, TokenKind kind) const {
    return actions_[state * width_ + symbolOf_[static_cast<std::size_t>(kind)]];
  }
  [[nodiscard]] std::uint16_t stateAfter(std::uint16_t state, GrammarSymbol rule) const {
    return actions_[state * width_ + rule].target;
  }

 private:
  std::size_t width_;
  std::vector<DsecAction> actions_;
  std::array<GrammarSymbol, kTokenKindCount> symbolOf_{};
};

const ParseTable& parseTable() {
  static const ParseTable kTable;
  return kTable;
}

/// Parentheses are counted apart, so that `f (f (f x))` is as deep as it looks. Sequences and arms
/// cannot hold their like without something that does count in between.
bool addsNesting(NodeKind kind) {
  switch (kind) {
    case NodeKind::Hidden:
    case NodeKind::SourceFile:
    case NodeKind::Declaration:
    case NodeKind::LevelExpression:
    case NodeKind::PrincipalSet:
    case NodeKind::PolicyExpression:
    case NodeKind::PairSet:
    case NodeKind::Pair:
    case NodeKind::Sequence:
    case NodeKind::MatchArm:
    case NodeKind::UnitLiteral:
    case NodeKind::Parameters:
    case NodeKind::NegativePattern:
    case NodeKind::PrimitiveType:
    case NodeKind::Bound:
    case NodeKind::BoundItem:
    case NodeKind::TypeParameters:
    case NodeKind::RecordType:
    case NodeKind::FieldType:
    case NodeKind::VariantType:
    case NodeKind::VariantCase:
    case NodeKind::FieldValue:
    case NodeKind::FieldPattern:
    case NodeKind::TypeArguments:
    case NodeKind::ParenthesizedExpression:
    case NodeKind::ParenthesizedPattern:
    case NodeKind::ParenthesizedType: return false;
    default: return true;
  }
}

/// `-[` and `]->`, which the tokeniser gives in two halves.
Token asBoundBracket(Token token, std::string_view text) {
  for (const TokenKind kind : {TokenKind::BoundOpen, TokenKind::BoundClose}) {
    const std::string_view spelling = spellingOf(kind);
    if (text.substr(token.span.begin).starts_with(spelling)) {
      const auto size = static_cast<std::uint32_t>(spelling.size());
      return {kind, {token.span.begin, token.span.begin + size}};
    }
  }
  return token;
}

}  // namespace

ParseState::ParseState() {
  stack_.reserve(2 * kMaxEntriesPerLevel);
  stack_.push_back({.state = kStartState});
}

bool ParseState::accepts(TokenKind kind) const {
  if (kind == TokenKind::Invalid) return false;
  // The text is one declaration: neither none nor two.
  if (startsDeclaration(kind) != (stack_.size() == 1)) return false;
  // The table may reduce before it rejects a token, so the reductions are played through first.
  const ParseTable& table = parseTable();
  std::size_t size = stack_.size();
  DsecAction action = table.onToken(stack_.back().state, kind);
  while (action.type == kDsecReduce) {
    size -= action.childCount;
    action = table.onToken(table.stateAfter(stack_[size - 1].state, action.target), kind);
    ++size;
  }
  return action.type != kDsecReject;
}

bool ParseState::take(Token token) {
  if (!accepts(token.kind)) return false;
  const ParseTable& table = parseTable();
  DsecAction action = table.onToken(stack_.back().state, token.kind);
  while (action.type == kDsecReduce) {
    reduce(action.target, action.childCount);
    action = table.onToken(stack_.back().state, token.kind);
  }
  if (action.type == kDsecAccept) return true;
  stack_.push_back(
      {.meaning = {NodeKind::Token, token.kind}, .state = action.target, .span = token.span});

  if (token.kind == TokenKind::LeftParen || token.kind == TokenKind::LeftBracket ||
      token.kind == TokenKind::LeftBrace) {
    ++openBrackets_;
  } else if (token.kind == TokenKind::RightParen || token.kind == TokenKind::RightBracket ||
             token.kind == TokenKind::RightBrace) {
    --openBrackets_;
  }
  const bool tooMany =
      openBrackets_ > kMaxNesting || stack_.size() > kMaxEntriesPerLevel * kMaxNesting;
  if (tooMany && !tooDeep_) tooDeep_ = token.span;
  return true;
}

std::optional<Token> ParseState::read(Token token, std::string_view text) {
  if (token.kind == TokenKind::Name) {
    // As in tree-sitter, a word is a keyword wherever it can be one.
    const Token keyword{contextualWordKind(token.textIn(text)), token.span};
    if (keyword.kind != TokenKind::Name && take(keyword)) return keyword;
  }
  if (take(token)) return token;
  const Token bracket = asBoundBracket(token, text);
  if (bracket.kind != token.kind && take(bracket)) return bracket;
  return std::nullopt;
}

std::optional<Token> ParseState::openRecord() const {
  std::size_t closed = 0;
  for (auto entry = stack_.rbegin(); entry != stack_.rend(); ++entry) {
    if (entry->meaning.token == TokenKind::RightBrace) ++closed;
    if (entry->meaning.token != TokenKind::LeftBrace || closed-- > 0) continue;
    // A level or a policy may be empty, and a record may not.
    if (parseTable().onToken(entry->state, TokenKind::RightBrace).type != kDsecReject) break;
    return Token{TokenKind::LeftBrace, entry->span};
  }
  return std::nullopt;
}

std::span<const ParseState::Entry> ParseState::entries() const {
  return std::span(stack_).subspan(1);
}

void ParseState::reduce(GrammarSymbol symbol, std::size_t childCount) {
  const std::size_t first = stack_.size() - childCount;
  Entry made{.meaning = symbolMeanings()[symbol],
             .state = parseTable().stateAfter(stack_[first - 1].state, symbol),
             .items = 0,
             .span = {stack_[first].span.begin, stack_.back().span.end}};
  std::uint32_t laterParameters = 0;
  for (const Entry& child : std::span(stack_).subspan(first)) {
    made.depth = std::max(made.depth, child.depth);
    made.items += child.items;
    // Each parameter is a function around the next.
    if (child.meaning.node == NodeKind::Parameters) laterParameters = child.items - 1;
  }
  const NodeKind kind = made.meaning.node;
  if (kind != NodeKind::Hidden && kind != NodeKind::Parameters) made.items = 1;
  made.depth += laterParameters + (addsNesting(kind) ? 1 : 0);
  if (made.depth > kMaxNesting && !tooDeep_) tooDeep_ = made.span;
  stack_.resize(first + 1);
  stack_.back() = made;
}

}  // namespace dsec
