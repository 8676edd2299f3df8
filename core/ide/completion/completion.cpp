#include "core/ide/completion/completion.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "core/ide/as_written.h"
#include "core/ide/completion/keywords.h"
#include "core/ide/completion/members.h"
#include "core/ide/completion/paths.h"
#include "core/ide/completion/unfinished_code.h"
#include "core/ide/cursor.h"
#include "core/ide/name_match.h"
#include "core/ide/navigation/mentions.h"
#include "core/syntax/recovery/repair.h"
#include "core/text/lines.h"

namespace dsec::ide {
namespace {

/// So many names are searched for loose matches. Beyond them, a name is found by its start.
constexpr std::size_t kMaxLooselyMatched = 200;

/// With the first letter in the other case, if it is an ASCII letter.
std::string withOtherInitial(std::string_view word) {
  constexpr char kCaseBit = 'a' - 'A';
  std::string other(word);
  const char small = word.empty() ? '\0' : static_cast<char>(word.front() | kCaseBit);
  if (small >= 'a' && small <= 'z') other.front() ^= kCaseBit;
  return other;
}

CompletionItem::Kind completionKindOf(const Decl& decl) {
  using enum CompletionItem::Kind;
  switch (decl.kind) {
    case DeclKind::Principal: return Principal;
    case DeclKind::Level: return Level;
    case DeclKind::Policy: return Policy;
    case DeclKind::Domain: return Domain;
    case DeclKind::Var: return Var;
    case DeclKind::Type: return DeclaredType;
    case DeclKind::Def:
    case DeclKind::Thread:
    case DeclKind::Blank:
    case DeclKind::Import: break;
  }
  return isWrittenAsFunction(decl, decl.body) ? Function : Constant;
}

/// `name`, then a tab stop for each parameter but `()`.
std::string callSnippet(std::string_view name, const Decl& decl, ExprId function) {
  std::string snippet(name);
  int stops = 0;
  for (const ExprId each : leadingFunctions(decl, function)) {
    const std::string parameter = parameterText(decl, each);
    if (parameter == "()") {
      snippet += " ()";
    } else {
      const bool isPlain = parameter.find_first_of("$}\\") == std::string::npos;
      snippet += fmt::format(" ${{{}:{}}}", ++stops, isPlain ? parameter : "_");
    }
  }
  return snippet;
}

/// The written parameter that the name would be the argument for; empty if there is none.
std::string parameterAwaiting(const Workspace& workspace, FileId file, const Continuation& next) {
  if (next.expr == kNone) return {};
  const Decl* owner = next.sketch.get();
  const std::optional<CallSlot> slot = callSlotOf(*owner, parentsOf(*owner)[next.expr], next.expr);
  if (!slot) return {};
  const Expr& callee = owner->exprs[slot->callee];
  ExprId function = kNone;
  if (callee.kind == ExprKind::Local) {
    function = valueBoundTo(*owner, bindersOf(*owner)[callee.pattern], callee.pattern);
  } else if (callee.kind == ExprKind::Global) {
    const std::optional<Symbol> symbol = workspace.resolve(file, owner->nameOf(callee.use));
    if (!symbol) return {};
    owner = &workspace.decl(symbol->owner);
    function = owner->body;
  }
  const std::vector<ExprId> parameters = leadingFunctions(*owner, function);
  return slot->index < parameters.size() ? parameterText(*owner, parameters[slot->index]) : "";
}

/// Whether a var that follows this token is meant to be read, and not passed or written.
bool precedesPlainValue(TokenKind kind) {
  const bool isOperator = kind >= TokenKind::Minus && kind <= TokenKind::Percent &&
                          kind != TokenKind::Bar && kind != TokenKind::Bang;
  return isOperator || kind == TokenKind::EqualEqual || kind == TokenKind::Assign ||
         kind == TokenKind::Not || kind == TokenKind::If || kind == TokenKind::While ||
         kind == TokenKind::Match;
}

/// Builds the list for a word in code.
class Completer {
 public:
  Completer(const Workspace& workspace, const UnfinishedCode& unfinished, const Continuation& next,
            bool triggered)
      : workspace_(workspace),
        unfinished_(unfinished),
        next_(next),
        triggered_(triggered),
        parameter_(parameterAwaiting(workspace, unfinished.ref.file, next)) {}

  Completions run() && {
    const bool isWhole = next_.state.accepts(TokenKind::EndOfText);
    const bool afterSemicolon = next_.previous == TokenKind::Semicolon;
    const bool atMargin = unfinished_.start().column == 0;
    if (next_.state.entries().empty() || (atMargin && isWhole && !afterSemicolon)) {
      if (unfinished_.startsLine()) offerAll(declarationKeywords(), Rank::Keyword);
      return finish();
    }
    members_ = expectedMembers(workspace_, unfinished_, next_);
    if (members_) offerMembers();
    if (members_ && members_->record != kNone && !triggered_) offerValues(members_->record);
    if (members_ && members_->space == Namespace::Fields) return finish();
    if (triggered_ && next_.expr != kNone && !wantsCell()) return finish();
    offerNames();
    offerKeywords();
    const bool isLast = nextCodeToken(unfinished_.after, 0).kind == TokenKind::EndOfText;
    if (atMargin || (unfinished_.startsLine() && isWhole && !afterSemicolon && isLast)) {
      offerAll(declarationKeywords(), Rank::Declaration);
    }
    return finish();
  }

 private:
  /// Decides between items that match equally well.
  enum class Rank : std::uint8_t { Awaited, Favoured, Local, TopLevel, Keyword, Declaration };

  struct Offer {
    NameMatch match = NameMatch::None;
    Rank rank = Rank::Keyword;
    CompletionItem item;
  };

  struct Candidate {
    NameMatch match = NameMatch::None;
    Rank rank = Rank::TopLevel;
    std::string_view name;
    Symbol symbol;
  };

  [[nodiscard]] std::optional<NameMatch> match(std::string_view name) const {
    const NameMatch found = matchName(unfinished_.typed, name);
    return found <= NameMatch::Initials ? std::optional(found) : std::nullopt;
  }

  void offer(CompletionItem item, Rank rank) {
    if (const auto found = match(item.label)) offers_.push_back({*found, rank, std::move(item)});
  }

  void offerAll(std::vector<CompletionItem> items, Rank rank) {
    for (CompletionItem& item : items) offer(std::move(item), rank);
  }

  void offerKeywords() {
    const std::string_view awaited = spellingOf(nextToComplete(next_.state));
    for (CompletionItem& item : continuingKeywords(unfinished_, next_)) {
      const bool leads = item.label == awaited && isReservedWord(awaited) && parameter_.empty() &&
                         !unfinished_.startsLine();
      offer(std::move(item), leads ? Rank::Awaited : Rank::Keyword);
    }
  }

  void offerNames() {
    if (next_.state.accepts(TokenKind::TypeVariable)) offerTypeVariables();
    if (next_.expr != kNone) {
      offerValues(next_.expr);
      if (!taken_.contains(kAtomicWord) && !workspace_.resolve(unfinished_.ref.file, kAtomicWord) &&
          next_.state.accepts(TokenKind::Not)) {
        offer(atomicKeyword(), Rank::Keyword);
      }
      return;
    }
    if (next_.use == kNone) return;
    hideNeighbours();
    switch (next_.sketch->uses[next_.use].role) {
      case Role::Level: offerTopLevel({DeclKind::Level, DeclKind::Principal}); break;
      case Role::Principal: offerTopLevel({DeclKind::Principal}); break;
      case Role::Policy: offerTopLevel({DeclKind::Policy}); break;
      case Role::Domain: offerTopLevel({DeclKind::Domain}); break;
      case Role::Type: offerTopLevel({DeclKind::Type}, Namespace::Types); break;
      case Role::Field:
      case Role::Value: break;
    }
  }

  void offerValues(ExprId place) {
    offerLocals(place);
    offerTopLevel({DeclKind::Var, DeclKind::Def, DeclKind::Type});
  }

  void offerMembers() {
    if (!members_->known) return offerTopLevel({DeclKind::Type}, members_->space);
    for (const Symbol member : *members_->known) {
      if (!match(workspace_.nameOf(member))) continue;
      incomplete_ = offers_.size() == kMaxCompletedNames;
      if (incomplete_) return;
      offer(itemFor({.symbol = member}), Rank::Favoured);
    }
  }

  /// Whether the type that is being typed follows its arguments, as in `int option`.
  [[nodiscard]] bool hasTypeArguments() const {
    const std::vector<TypeExpr>& types = next_.sketch->types;
    return std::any_of(types.begin(), types.end(), [&](const TypeExpr& type) {
      return type.use == next_.use && type.parts.count > 0;
    });
  }

  void offerTypeVariables() {
    const Decl& decl = workspace_.decl(unfinished_.ref);
    if (decl.kind == DeclKind::Var) return;
    for (const Mention& mention : mentionsIn(decl)) {
      const std::string_view name = decl.textOf(mention.span);
      if (mention.kind != Mention::Kind::TypeVariable ||
          mention.span.begin == unfinished_.before.size() || !taken_.insert(name).second) {
        continue;
      }
      offer({std::string(name), CompletionItem::Kind::Type, "", std::string(name)}, Rank::Local);
    }
  }

  /// The principals that the set has already, and the left one of the pair.
  void hideNeighbours() {
    const Decl& sketch = *next_.sketch;
    for (const LevelExpr& level : sketch.levels) {
      if (!level.span.contains(sketch.uses[next_.use].span)) continue;
      for (const UseId use : sketch.linked(level.uses)) {
        if (use != next_.use && use != kNone) taken_.insert(sketch.nameOf(use));
      }
    }
    for (const PolicyTerm& term : sketch.policyTerms) {
      if (term.to == next_.use) taken_.insert(sketch.nameOf(term.from));
    }
  }

  [[nodiscard]] bool wantsCell() const { return next_.previous == TokenKind::Bang; }

  /// At the head of a call that has no arguments yet.
  [[nodiscard]] bool wantsArguments() const {
    // A var, or a def without parameters, must be a value.
    if (next_.sketch->kind != DeclKind::Thread && next_.sketch->body == next_.expr) return false;
    const std::string_view line = unfinished_.after.substr(0, endOfLine(unfinished_.after, 0));
    const TokenKind following = nextCodeToken(line, 0).kind;
    const bool endsCall = following == TokenKind::EndOfText || following == TokenKind::Semicolon ||
                          following == TokenKind::RightParen || following == TokenKind::In ||
                          following == TokenKind::Then || following == TokenKind::Else;
    return endsCall && next_.state.accepts(TokenKind::Not);
  }

  void offerLocals(ExprId place) {
    const Decl& sketch = *next_.sketch;
    const std::vector<ExprId> binders = bindersOf(sketch);
    for (const PatternId local : localsInScope(sketch, place)) {
      const Span span = sketch.patterns[local].span;
      const std::string name(sketch.textOf(span));
      taken_.insert(sketch.textOf(span));
      CompletionItem item{.label = name, .kind = CompletionItem::Kind::Local, .text = name};
      if (const ExprId value = valueBoundTo(sketch, binders[local], local);
          isWrittenAsFunction(sketch, value)) {
        if (wantsCell()) continue;
        item.kind = CompletionItem::Kind::Function;
        if (sketch.exprs[binders[local]].pattern == local) {
          item.detail = textBeforeEqual(sketch, span.end);
        }
        if (wantsArguments()) item.snippet = callSnippet(name, sketch, value);
      }
      offer(std::move(item), name == parameter_ ? Rank::Awaited : Rank::Local);
    }
  }

  void offerTopLevel(std::initializer_list<DeclKind> kinds, Namespace space = Namespace::Values) {
    space_ = space;
    std::vector<Candidate> candidates;
    // Each kind is searched apart, so that many of one do not crowd out the other.
    for (const DeclKind kind : kinds)
      search(unfinished_.typed, kind, kMaxCompletedNames, candidates);
    if (!incomplete_ && !unfinished_.typed.empty()) {
      for (const DeclKind kind : kinds) {
        if (search("", kind, kMaxLooselyMatched, candidates)) continue;
        search(withOtherInitial(unfinished_.typed), kind, kMaxCompletedNames, candidates);
      }
    }
    std::sort(candidates.begin(), candidates.end(), [](const auto& left, const auto& right) {
      if (left.match != right.match) return left.match < right.match;
      return left.rank != right.rank ? left.rank < right.rank : left.name < right.name;
    });
    if (candidates.size() > kMaxCompletedNames) {
      candidates.resize(kMaxCompletedNames);
      incomplete_ = true;
    }
    for (const Candidate& candidate : candidates) {
      offers_.push_back({candidate.match, candidate.rank, itemFor(candidate)});
    }
  }

  [[nodiscard]] bool fits(Symbol symbol) const {
    const Decl& decl = workspace_.decl(symbol.owner);
    if (space_ == Namespace::Types) return decl.typeParameters.empty() != hasTypeArguments();
    const bool isFunction = decl.kind == DeclKind::Def && isWrittenAsFunction(decl, decl.body);
    // Only a function can refer to itself, and neither it nor a constructor is a cell.
    return isFunction || decl.kind == DeclKind::Type ? !wantsCell()
                                                     : symbol.owner != unfinished_.ref;
  }

  [[nodiscard]] CompletionItem itemFor(const Candidate& candidate) const {
    const Decl& decl = workspace_.decl(candidate.symbol.owner);
    if (decl.kind == DeclKind::Type && candidate.symbol.index > 0) {
      CompletionItem item = memberItem(workspace_, candidate.symbol);
      const TokenKind following = nextCodeToken(unfinished_.after, 0).kind;
      const bool hasPayload = following == TokenKind::Name || following == TokenKind::LeftParen;
      if (members_ ? hasPayload : !wantsArguments()) item.snippet.clear();
      if (members_ && members_->takesValue && item.kind == CompletionItem::Kind::Field &&
          following != TokenKind::Equal) {
        item.text += " = ";
      }
      return item;
    }
    CompletionItem item{std::string(candidate.name), completionKindOf(decl), writtenDetail(decl),
                        std::string(candidate.name)};
    if (item.kind == CompletionItem::Kind::Function && wantsArguments()) {
      item.snippet = callSnippet(candidate.name, decl, decl.body);
    }
    if (item.kind == CompletionItem::Kind::Var && precedesPlainValue(next_.previous)) {
      item.text.insert(0, "!");
    }
    return item;
  }

  /// Whether all names with this prefix were seen.
  bool search(std::string_view prefix, DeclKind kind, std::size_t limit,
              std::vector<Candidate>& candidates) {
    const std::vector<Symbol> symbols =
        workspace_.namesStartingWith(unfinished_.ref.file, prefix, {kind}, limit + 1, space_);
    const bool favoured = kind == DeclKind::Level || (kind == DeclKind::Var && wantsCell()) ||
                          space_ == Namespace::Fields;
    for (const Symbol symbol : symbols) {
      const std::string_view name = workspace_.nameOf(symbol);
      const std::optional<NameMatch> found = match(name);
      if (!found) continue;
      if (!fits(symbol)) continue;
      if (!(space_ == Namespace::Fields ? takenFields_ : taken_).insert(name).second) continue;
      candidates.push_back({*found, favoured ? Rank::Favoured : Rank::TopLevel, name, symbol});
    }
    incomplete_ = incomplete_ || symbols.size() > limit;
    return symbols.size() <= limit;
  }

  Completions finish() {
    std::stable_sort(offers_.begin(), offers_.end(), [](const Offer& left, const Offer& right) {
      return left.match != right.match ? left.match < right.match : left.rank < right.rank;
    });
    Completions list{.incomplete = incomplete_};
    for (Offer& each : offers_) {
      // Inside a word the user is mending a name, and the rest of the construct is there already.
      if (!unfinished_.rest.empty()) {
        if (each.item.kind == CompletionItem::Kind::Snippet) continue;
        each.item.snippet.clear();
      }
      list.items.push_back(std::move(each.item));
    }
    return list;
  }

  const Workspace& workspace_;
  const UnfinishedCode& unfinished_;
  const Continuation& next_;
  bool triggered_;
  std::string parameter_;
  std::optional<ExpectedMembers> members_;
  Namespace space_ = Namespace::Values;  ///< Of the names that are being searched.
  std::unordered_set<std::string_view> takenFields_;
  std::vector<Offer> offers_;
  std::unordered_set<std::string_view> taken_;  ///< Names that are offered, shadowed or unwanted.
  bool incomplete_ = false;
};

}  // namespace

Completions completions(const Workspace& workspace, FileId file, Position position,
                        FolderLister& folders, bool triggered) {
  const UnfinishedCode unfinished = unfinishedCodeAt(workspace, file, position);
  Completions list;
  if (unfinished.within == UnfinishedCode::Within::Word ||
      unfinished.within == UnfinishedCode::Within::String) {
    const Continuation next(unfinished.before);
    if (next.previous == TokenKind::Import && !unfinished.startsLine()) {
      list = pathCompletions(workspace, unfinished, folders);
      if (unfinished.within == UnfinishedCode::Within::Word &&
          spellingOf(TokenKind::Std).starts_with(unfinished.typed)) {
        list.items.insert(list.items.begin(), libraryKeyword());
      }
      return list;
    }
    const bool afterString = triggered && unfinished.before.ends_with('"');
    if (unfinished.within == UnfinishedCode::Within::Word && !afterString) {
      list = Completer(workspace, unfinished, next, triggered).run();
    }
  }
  list.replaced = {unfinished.start(), unfinished.position};
  list.wordEnd = unfinished.position.column + static_cast<std::uint32_t>(unfinished.rest.size());
  return list;
}

}  // namespace dsec::ide
