#include "core/ide/semantic_tokens.h"

#include <algorithm>

#include "core/ide/as_written.h"
#include "core/ide/navigation/mentions.h"
#include "core/ide/stop_poll.h"
#include "core/query/secrets.h"
#include "core/syntax/tokens.h"

namespace dsec::ide {
namespace {

/// Tells, for offsets in rising order, whether each is in the body of a `flow` of its own thread.
class FlowBodies {
 public:
  explicit FlowBodies(const Decl& decl) {
    for (ExprId id = 0; id < decl.exprs.size(); ++id) {
      const ExprKind kind = decl.exprs[id].kind;
      if (kind != ExprKind::Flow && kind != ExprKind::Spawn) continue;
      ahead_.push_back({decl.exprs[decl.children(id).front()].span, kind == ExprKind::Flow});
    }
    std::sort(ahead_.begin(), ahead_.end(),
              [](const Body& left, const Body& right) { return right.span < left.span; });
  }

  bool cover(std::uint32_t offset) {
    for (; !ahead_.empty() && ahead_.back().span.begin <= offset; ahead_.pop_back()) {
      open_.push_back(ahead_.back());
    }
    while (!open_.empty() && open_.back().span.end <= offset) open_.pop_back();
    return !open_.empty() && open_.back().ofFlow;
  }

 private:
  struct Body {
    Span span;
    bool ofFlow = false;
  };

  std::vector<Body> ahead_;  ///< The next one last.
  std::vector<Body> open_;
};

/// Gives the tokens of one declaration their types and modifiers.
class TokenPainter {
 public:
  TokenPainter(const Workspace& workspace, DeclRef ref)
      : workspace_(workspace), ref_(ref), decl_(workspace.decl(ref)), binders_(bindersOf(decl_)) {}

  void paint(Range wanted, std::vector<SemanticToken>& painted) const {
    const std::vector<Mention> mentions = mentionsIn(decl_);
    auto mention = mentions.begin();
    FlowBodies flows(decl_);
    for (Token token = nextToken(decl_.text, 0); token.kind != TokenKind::EndOfText;
         token = nextToken(decl_.text, token.span.end)) {
      const Range range = workspace_.locate(ref_, token.span).range;
      if (range.start >= wanted.end) break;
      if (range.end <= wanted.start) continue;
      while (mention != mentions.end() && mention->span.begin < token.span.begin) ++mention;
      const bool isMention = mention != mentions.end() && mention->span == token.span;
      std::optional<SemanticToken> made = isMention ? ofMention(*mention) : ofToken(token);
      if (!made) continue;
      made->range = range;
      if (!token.isComment() && flows.cover(token.span.begin)) {
        made->modifiers |= SemanticToken::kDeclassified;
      }
      painted.push_back(*made);
    }
  }

 private:
  using Type = SemanticToken::Type;

  static SemanticToken plain(Type type, std::uint8_t modifiers = 0) {
    return {{}, type, modifiers};
  }

  [[nodiscard]] std::optional<SemanticToken> ofToken(Token token) const {
    if (isReservedWord(token.kind)) return plain(Type::Keyword);
    if (token.kind >= TokenKind::AtSign) return plain(Type::Operator);
    if (token.kind == TokenKind::Comment) return plain(Type::Comment);
    if (token.kind == TokenKind::DocComment)
      return plain(Type::Comment, SemanticToken::kDocumentation);
    if (token.kind == TokenKind::Integer) return plain(Type::Number);
    if (token.kind == TokenKind::String) return plain(Type::String);
    if (token.kind != TokenKind::Name) return std::nullopt;
    // A name that mentions nothing is a word of the language, such as `int`, `of` or `atomic`.
    const TokenKind word = typeWordKind(token.textIn(decl_.text));
    return plain(word >= TokenKind::UnitType && word <= TokenKind::ListType ? Type::TypeName
                                                                            : Type::Keyword);
  }

  [[nodiscard]] SemanticToken ofMention(const Mention& mention) const {
    SemanticToken made = plain(Type::TypeVariable);
    if (mention.kind == Mention::Kind::Declared) {
      made = ofSymbol({ref_, mention.id});
    } else if (mention.kind == Mention::Kind::Global) {
      const auto symbol = symbolOf(workspace_, ref_, mention);
      made = symbol ? ofSymbol(*symbol) : ofUnknown(mention.role);
    } else if (mention.kind != Mention::Kind::TypeVariable) {
      made = ofLocal(mention.id);
    }
    if (mention.kind == Mention::Kind::Declared || mention.kind == Mention::Kind::Binding) {
      made.modifiers |= SemanticToken::kDeclaration;
    }
    if (mention.access == Mention::Access::Write) made.modifiers |= SemanticToken::kModification;
    return made;
  }

  [[nodiscard]] SemanticToken ofSymbol(Symbol symbol) const {
    const Decl& owner = workspace_.decl(symbol.owner);
    switch (owner.kind) {
      case DeclKind::Principal: return plain(Type::Principal);
      case DeclKind::Level: return plain(Type::Level);
      case DeclKind::Policy: return plain(Type::Policy);
      case DeclKind::Domain: return plain(Type::Domain);
      case DeclKind::Thread: return plain(Type::Thread);
      case DeclKind::Var: {
        const bool isPublic = workspace_.levelOf(symbol).value_or(kPublic) == kPublic;
        return isPublic ? plain(Type::Variable)
                        : plain(Type::Variable, SemanticToken::kConfidential);
      }
      case DeclKind::Type:
        if (symbol.index == 0) return plain(Type::TypeName);
        return plain(owner.typeForm == TypeForm::Record ? Type::Field : Type::Constructor);
      case DeclKind::Def:
      case DeclKind::Blank:
      case DeclKind::Import: break;
    }
    return ofValue(owner, owner.body);
  }

  static SemanticToken ofUnknown(Role role) {
    switch (role) {
      case Role::Level: return plain(Type::Level);
      case Role::Principal: return plain(Type::Principal);
      case Role::Policy: return plain(Type::Policy);
      case Role::Domain: return plain(Type::Domain);
      case Role::Type: return plain(Type::TypeName);
      case Role::Field: return plain(Type::Field);
      case Role::Value: break;
    }
    return plain(Type::Variable);
  }

  [[nodiscard]] SemanticToken ofLocal(PatternId name) const {
    const ExprId binder = binders_[name];
    if (decl_.exprs[binder].kind == ExprKind::Fun) return plain(Type::Parameter);
    SemanticToken made = ofValue(decl_, valueBoundTo(decl_, binder, name));
    const std::vector<PatternId>& confidential = confidentialLocals(workspace_, ref_);
    if (std::binary_search(confidential.begin(), confidential.end(), name)) {
      made.modifiers |= SemanticToken::kConfidential;
    }
    return made;
  }

  static SemanticToken ofValue(const Decl& decl, ExprId value) {
    return isWrittenAsFunction(decl, value) ? plain(Type::Function)
                                            : plain(Type::Variable, SemanticToken::kReadonly);
  }

  const Workspace& workspace_;
  DeclRef ref_;
  const Decl& decl_;
  std::vector<ExprId> binders_;
};

}  // namespace

std::vector<SemanticToken> semanticTokens(const Workspace& workspace, FileId file,
                                          std::optional<Range> range, const StopRequested& stop) {
  StopPoll mustStop(stop);
  const SourceFile& source = workspace.source(file);
  const Range wanted = range.value_or(Range{{}, {kNone, kNone}});
  const std::span<const DeclId> all = source.declarations();
  auto id = std::partition_point(all.begin() + 1, all.end(),
                                 [&](DeclId each) { return source.startOf(each) <= wanted.start; });
  std::vector<SemanticToken> tokens;
  for (--id; id != all.end() && source.startOf(*id) < wanted.end; ++id) {
    // Finding its confidential locals checks a declaration again, so a large one counts as many.
    constexpr std::size_t kExprsInStep = 8;
    if (mustStop(1 + source.decl(*id).exprs.size() / kExprsInStep)) return {};
    TokenPainter(workspace, {file, *id}).paint(wanted, tokens);
  }
  return tokens;
}

}  // namespace dsec::ide
