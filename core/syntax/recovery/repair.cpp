#include "core/syntax/recovery/repair.h"

#include <algorithm>
#include <array>
#include <memory>
#include <utility>

#include "core/text/lines.h"

namespace dsec {
namespace {

/// How many tokens after a repair are read to judge it.
constexpr std::uint32_t kHorizon = 300;
/// After this many repairs the rest of the declaration is dropped.
constexpr std::size_t kMaxRepairs = 12;
constexpr std::size_t kMaxCompletion = 6;
constexpr std::size_t kMaxDropped = 4;

/// What closes a construct, then what stands for a missing part.
constexpr auto kCompletions = std::to_array(
    {TokenKind::EndOfText,  TokenKind::RightParen, TokenKind::RightBracket, TokenKind::RightBrace,
     TokenKind::BoundClose, TokenKind::End,        TokenKind::Then,         TokenKind::In,
     TokenKind::Do,         TokenKind::Equal,      TokenKind::With,         TokenKind::AtSign,
     TokenKind::Arrow,      TokenKind::At,         TokenKind::Colon,        TokenKind::Less,
     TokenKind::UnitType,   TokenKind::Name,       TokenKind::String,       TokenKind::Bar,
     TokenKind::Reads,      TokenKind::Integer,    TokenKind::TypeVariable});

/// What people leave out or mistype, beyond the above.
constexpr auto kSeparators =
    std::to_array({TokenKind::Semicolon, TokenKind::Comma, TokenKind::Bar, TokenKind::Assign,
                   TokenKind::EqualEqual, TokenKind::Plus, TokenKind::Allows, TokenKind::Name});

class Diagnoser {
 public:
  explicit Diagnoser(std::string_view text) : text_(text), next_(nextCodeToken(text, 0)) {}

  Diagnosis run() && {
    if (startsTypeDeclaration(text_, next_)) next_.kind = TokenKind::Type;
    if (!startsDeclaration(next_.kind)) {
      result_.parsable = false;
      if (next_.kind != TokenKind::EndOfText) report({}, false);
      return std::move(result_);
    }
    bool finished = false;
    while (!finished && result_.parsable && !state_.tooDeep()) {
      if (const std::optional<Token> taken = read(state_, next_)) {
        finished = taken->kind == TokenKind::EndOfText;
        previous_ = *taken;
        next_ = nextCodeToken(text_, taken->span.end);
        ++tokensSinceRepair_;
      } else {
        mend();
      }
    }
    if (const std::optional<Span> deep = state_.tooDeep()) {
      result_.errors = {{SyntaxFault::Kind::TooDeep, nextToken(text_, deep->begin).span}};
      result_.parsable = false;
    }
    return std::move(result_);
  }

 private:
  /// How far reading gets after a repair: further is better, and the end is best.
  struct Outcome {
    std::uint32_t reached = 0;
    std::uint32_t tokensRead = 0;
  };
  static constexpr std::uint32_t kReachedEnd = kNone;

  /// `{a = 1; b = 2}` would be found wrong only at the second `=`, since `1; b` is a sequence.
  std::optional<Token> read(ParseState& state, Token token) const {
    if (token.kind == TokenKind::Semicolon && separatesFields(state, token)) return std::nullopt;
    return state.read(token, text_);
  }

  [[nodiscard]] bool separatesFields(const ParseState& state, Token semicolon) const {
    const Token name = nextCodeToken(text_, semicolon.span.end);
    return name.kind == TokenKind::Name &&
           nextCodeToken(text_, name.span.end).kind == TokenKind::Equal &&
           state.accepts(TokenKind::RightBrace);
  }

  void mend() {
    const bool givesUp = result_.repairs.size() >= kMaxRepairs;
    Repair repair = next_.kind == TokenKind::EndOfText || givesUp ? finish() : bestRepair();
    if (!givesUp && isNewMistake()) report(repair, attempt(repair).reached == kReachedEnd);
    for (const TokenKind kind : repair.inserted) {
      state_.take({kind, {repair.dropped.begin, repair.dropped.begin}});
    }
    next_ = nextCodeToken(text_, repair.dropped.end);
    result_.repairs.push_back(std::move(repair));
    tokensSinceRepair_ = 0;
  }

  /// A repair may be wrong, and then causes errors just after it, or leaves a bracket or keyword
  /// without its partner. Errors of those two kinds are not reported.
  [[nodiscard]] bool isNewMistake() const {
    if (result_.repairs.empty()) return true;
    const Span last = result_.repairs.back().dropped;
    if (tokensSinceRepair_ < 3 || endOfLine(text_, last.end) >= previous_.span.begin) return false;
    if (next_.kind == lastReported_.kind && next_.kind == TokenKind::Semicolon &&
        state_.accepts(TokenKind::RightBrace))
      return false;
    if (isReservedWord(next_.kind) && next_.kind == lastReported_.kind) return false;
    return next_.kind == TokenKind::Invalid || nextToComplete(state_) == TokenKind::Name;
  }

  void report(const Repair& repair, bool cured) {
    WrongToken wrong{text_.size(), state_, previous_, next_, repair, cured};
    result_.errors.push_back({.kind = SyntaxFault::Kind::WrongToken,
                              .span = previous_.span,
                              .wrongToken = std::make_shared<const WrongToken>(std::move(wrong))});
    lastReported_ = next_;
  }

  /// Directly after the last token, so that a comment cannot get in between.
  [[nodiscard]] Span gap() const {
    std::uint32_t offset = previous_.span.end;
    if (!result_.repairs.empty()) offset = std::max(offset, result_.repairs.back().dropped.end);
    return {offset, offset};
  }

  [[nodiscard]] std::vector<TokenKind> completion(std::size_t limit) const {
    ParseState state = state_;
    std::vector<TokenKind> kinds;
    while (kinds.size() < limit) {
      const TokenKind kind = nextToComplete(state);
      if (kind == TokenKind::EndOfText || !state.take({kind, gap()})) break;
      kinds.push_back(kind);
    }
    return kinds;
  }

  Repair finish() {
    result_.parsable = result_.repairs.size() <= kMaxRepairs;
    Span rest = gap();
    if (next_.kind != TokenKind::EndOfText) rest.end = static_cast<std::uint32_t>(text_.size());
    return {rest, completion(kMaxCompletion * (state_.entries().size() + 1))};
  }

  /// Likeliest first.
  [[nodiscard]] std::vector<Repair> candidates() const {
    std::vector<Repair> repairs;
    const auto addEach = [&](Span dropped, const auto& kinds) {
      for (const TokenKind kind : kinds) {
        if (kind != TokenKind::EndOfText && state_.accepts(kind)) {
          repairs.push_back({dropped, {kind}});
        }
      }
    };
    const std::vector<TokenKind> closing = completion(kMaxCompletion);
    // In a condition, `=` is meant as a comparison and not as an assignment.
    if (next_.kind == TokenKind::Equal && !closing.empty() &&
        (closing.front() == TokenKind::Then || closing.front() == TokenKind::Do)) {
      addEach(next_.span, std::array{TokenKind::EqualEqual});
    }
    if (next_.kind == TokenKind::Semicolon) addEach(next_.span, std::array{TokenKind::Comma});
    if (next_.kind == TokenKind::Equal) addEach(next_.span, std::array{TokenKind::Assign});
    if (!closing.empty()) repairs.push_back({gap(), {closing.front()}});
    addEach(gap(), kSeparators);
    repairs.push_back({next_.span, {}});
    addEach(next_.span, kCompletions);
    addEach(next_.span, kSeparators);
    for (std::size_t count = 2; count <= closing.size(); ++count) {
      const auto end = closing.begin() + static_cast<std::ptrdiff_t>(count);
      repairs.push_back({gap(), {closing.begin(), end}});
    }
    addEach(gap(), std::array{TokenKind::LeftParen});
    Span dropped = next_.span;
    for (std::size_t count = 2; count <= kMaxDropped; ++count) {
      const Token token = nextCodeToken(text_, dropped.end);
      // What lies past the end of the statement may hold a mistake of its own.
      if (token.kind == TokenKind::Semicolon || token.span.begin >= endOfLine(text_, dropped.end)) {
        break;
      }
      dropped.end = token.span.end;
      repairs.push_back({dropped, {}});
      if (!closing.empty()) repairs.push_back({dropped, {closing.front()}});
    }
    return repairs;
  }

  [[nodiscard]] Outcome attempt(const Repair& repair) const {
    ParseState state = state_;
    for (const TokenKind kind : repair.inserted) state.take({kind, repair.dropped});
    Token token = nextCodeToken(text_, repair.dropped.end);
    for (std::uint32_t count = 0; count < kHorizon; ++count) {
      const std::optional<Token> taken = read(state, token);
      if (!taken) return {token.span.begin, count};
      if (taken->kind == TokenKind::EndOfText) break;
      token = nextCodeToken(text_, taken->span.end);
    }
    return {kReachedEnd, kHorizon};
  }

  /// A block comment may run over several lines, though no token does.
  [[nodiscard]] std::optional<Span> foreignComment() const {
    const std::string_view rest = text_.substr(next_.span.begin);
    if (next_.kind != TokenKind::Invalid) return std::nullopt;
    if (!rest.starts_with("/*") && !rest.starts_with("(*")) return std::nullopt;
    const std::size_t closer = rest.find(rest.front() == '/' ? "*/" : "*)", 2);
    const std::size_t size = closer == std::string_view::npos ? rest.size() : closer + 2;
    return Span{next_.span.begin, next_.span.begin + static_cast<std::uint32_t>(size)};
  }

  [[nodiscard]] Repair bestRepair() const {
    if (const std::optional<Span> comment = foreignComment()) return {*comment, {}};
    Repair best{next_.span, {}};
    std::uint32_t furthest = 0;
    for (Repair& repair : candidates()) {
      const Outcome outcome = attempt(repair);
      if (outcome.reached == kReachedEnd) return std::move(repair);
      if (outcome.tokensRead == 0 || outcome.reached <= furthest) continue;
      furthest = outcome.reached;
      best = std::move(repair);
    }
    return best;
  }

  std::string_view text_;
  ParseState state_;
  Token previous_;
  Token next_;
  Token lastReported_;
  std::uint32_t tokensSinceRepair_ = 0;
  Diagnosis result_;
};

std::string_view sampleOf(TokenKind kind) {
  switch (kind) {
    case TokenKind::Name: return "x";
    case TokenKind::Integer: return "0";
    case TokenKind::TypeVariable: return "'a";
    case TokenKind::String: return "\"\"";
    default: return spellingOf(kind);
  }
}

}  // namespace

Diagnosis diagnose(std::string_view text) { return Diagnoser(text).run(); }

TokenKind nextToComplete(const ParseState& state) {
  for (const TokenKind kind : kCompletions) {
    if (state.accepts(kind)) return kind;
  }
  return TokenKind::Invalid;
}

RepairedText::RepairedText(std::string_view original, const std::vector<Repair>& repairs) {
  std::uint32_t copied = 0;
  for (const Repair& repair : repairs) {
    text_ += original.substr(copied, repair.dropped.begin - copied);
    // The spaces at both ends keep what is inserted from touching what is kept.
    const auto begin = static_cast<std::uint32_t>(text_.size());
    text_ += ' ';
    for (const TokenKind kind : repair.inserted) text_.append(sampleOf(kind)).append(" ");
    replacements_.push_back({{begin, static_cast<std::uint32_t>(text_.size())}, repair.dropped});
    copied = repair.dropped.end;
  }
  text_ += original.substr(copied);
  // A string or comment may hold a NUL, at which the generated lexer would stop.
  std::replace(text_.begin(), text_.end(), '\0', ' ');
}

std::uint32_t RepairedText::originalOffset(std::uint32_t offset) const {
  for (auto each = replacements_.rbegin(); each != replacements_.rend(); ++each) {
    if (offset >= each->inserted.end) return offset - each->inserted.end + each->dropped.end;
    if (offset >= each->inserted.begin) return each->dropped.begin;
  }
  return offset;
}

}  // namespace dsec
