#include "core/ide/navigation/mentions.h"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "core/ide/as_written.h"
#include "core/ide/stop_poll.h"
#include "core/syntax/tokens.h"

namespace dsec::ide {
namespace {

/// `mentions` starts with one for each use.
void addMentionsInCode(const Decl& decl, std::vector<Mention>& mentions) {
  using Access = Mention::Access;
  std::vector<Access> accesses(decl.exprs.size(), Access::None);
  for (auto id = static_cast<ExprId>(decl.exprs.size()); id-- > 0;) {
    const Expr& expr = decl.exprs[id];
    if (expr.kind == ExprKind::Deref) accesses[decl.children(id).front()] = Access::Read;
    if (expr.kind == ExprKind::Assign) accesses[decl.children(id).front()] = Access::Write;
    if (expr.kind == ExprKind::Annotated) accesses[decl.children(id).front()] = accesses[id];
    if (expr.kind == ExprKind::Local) {
      mentions.push_back({.span = expr.span,
                          .kind = Mention::Kind::Local,
                          .id = expr.pattern,
                          .access = accesses[id],
                          .expr = id});
    } else if (expr.use != kNone) {
      mentions[expr.use].access = accesses[id];
      if (mentions[expr.use].role == Role::Value) mentions[expr.use].expr = id;
    }
  }
}

/// A name that is a word of the language where it stands, though it is not reserved.
bool isKeywordIn(const Decl& decl, Token name) {
  const std::string_view text = name.textIn(decl.text);
  const TokenKind word = contextualWordKind(text);
  if (word == TokenKind::Type || word == TokenKind::Of) return decl.kind == DeclKind::Type;
  if (word == TokenKind::Std) return decl.kind == DeclKind::Import;
  return word != TokenKind::Name ||
         std::any_of(decl.assumptions.begin(), decl.assumptions.end(), [&](const Assumption& each) {
           return each.name == name.span && each.reading == Reading::BuiltIn;
         });
}

/// A name outside the tree is taken for the last local of its spelling, or else for a global.
std::vector<Mention> withDroppedNames(const Decl& decl, const std::vector<Mention>& inTree) {
  std::vector<Mention> all;
  std::unordered_map<std::string_view, PatternId> lastBound;
  auto next = inTree.begin();
  TokenKind previous = TokenKind::EndOfText;
  for (const Token& token : tokenize(decl.text)) {
    const bool followsDot = std::exchange(previous, token.kind) == TokenKind::Dot;
    const std::string_view text = token.textIn(decl.text);
    bool known = false;
    for (; next != inTree.end() && next->span.begin < token.span.end; ++next) {
      if (next->kind == Mention::Kind::Binding) lastBound[text] = next->id;
      all.push_back(*next);
      known = true;
    }
    if (known) continue;
    if (token.kind == TokenKind::TypeVariable) {
      all.push_back({token.span, Mention::Kind::TypeVariable});
    } else if (token.kind == TokenKind::Name && followsDot) {
      all.push_back({.span = token.span, .role = Role::Field});
    } else if (token.kind == TokenKind::Name && !isKeywordIn(decl, token)) {
      const auto local = lastBound.find(text);
      all.push_back(local == lastBound.end()
                        ? Mention{token.span, Mention::Kind::Global}
                        : Mention{token.span, Mention::Kind::Local, local->second});
    }
  }
  return all;
}

std::vector<DeclId> declarationsSpelling(const SourceFile& source, std::string_view name,
                                         StopPoll& mustStop) {
  std::vector<DeclId> found;
  for (const DeclId id : source.declarations()) {
    if (mustStop()) return {};
    if (source.decl(id).text.find(name) != std::string::npos) found.push_back(id);
  }
  return found;
}

std::vector<Occurrence> occurrencesAmong(const Workspace& workspace, const Referent& referent,
                                         FileId file, const std::vector<DeclId>& declarations,
                                         StopPoll& mustStop) {
  using enum Referent::Kind;
  const auto refersToIt = [&](DeclRef ref, const Mention& mention) {
    switch (mention.kind) {
      case Mention::Kind::Global:
        if (referent.kind == Unknown) return namespaceOf(mention.role) == referent.space;
        [[fallthrough]];
      case Mention::Kind::Declared:
        return referent.kind == TopLevel && symbolOf(workspace, ref, mention) == referent.symbol;
      case Mention::Kind::TypeVariable: return referent.kind == TypeVariable;
      case Mention::Kind::Binding:
      case Mention::Kind::Local: break;
    }
    return referent.kind == Local && referent.local == mention.id;
  };
  std::vector<Occurrence> found;
  for (const DeclId id : declarations) {
    if (mustStop()) return {};
    const DeclRef ref{file, id};
    const Decl& decl = workspace.decl(ref);
    for (const Mention& mention : mentionsIn(decl)) {
      if (decl.textOf(mention.span) != referent.name || !refersToIt(ref, mention)) continue;
      const bool introduces = mention.kind == Mention::Kind::Declared ||
                              mention.kind == Mention::Kind::Binding ||
                              (referent.kind == TypeVariable && found.empty());
      found.push_back({ref, mention, introduces});
    }
  }
  return found;
}

}  // namespace

std::vector<Mention> mentionsIn(const Decl& decl) {
  std::vector<Mention> mentions;
  for (UseId id = 0; id < decl.uses.size(); ++id) {
    mentions.push_back({.span = decl.uses[id].span, .id = id, .role = decl.uses[id].role});
  }
  addMentionsInCode(decl, mentions);
  for (std::uint32_t index = 0; decl.kind != DeclKind::Import && index < decl.names.size();
       ++index) {
    mentions.push_back({decl.names[index], Mention::Kind::Declared, index});
  }
  for (const Span parameter : decl.typeParameters) {
    mentions.push_back({parameter, Mention::Kind::TypeVariable});
  }
  for (PatternId id = 0; id < decl.patterns.size(); ++id) {
    if (decl.patterns[id].kind != Pattern::Kind::Name) continue;
    mentions.push_back({decl.patterns[id].span, Mention::Kind::Binding, id});
  }
  for (const TypeExpr& type : decl.types) {
    if (type.kind != TypeExpr::Kind::Variable) continue;
    mentions.push_back({type.span, Mention::Kind::TypeVariable});
  }
  std::erase_if(mentions, [](const Mention& mention) { return mention.span.size() == 0; });
  std::sort(mentions.begin(), mentions.end(), [](const Mention& left, const Mention& right) {
    return std::pair(left.span, left.role) < std::pair(right.span, right.role);
  });
  for (std::size_t index = 1; index < mentions.size(); ++index) {
    if (mentions[index - 1].span != mentions[index].span) continue;
    mentions[index - 1].isShorthand = mentions[index].isShorthand = true;
  }
  return decl.broken ? withDroppedNames(decl, mentions) : mentions;
}

std::optional<Symbol> symbolOf(const Workspace& workspace, DeclRef ref, const Mention& mention) {
  if (mention.kind == Mention::Kind::Declared) return Symbol{ref, mention.id};
  if (mention.kind != Mention::Kind::Global) return std::nullopt;
  if (mention.id != kNone) return workspace.resolve(ref, mention.id);
  return workspace.resolve(ref.file, workspace.decl(ref).textOf(mention.span),
                           namespaceOf(mention.role));
}

std::optional<Referent> referentAt(const Workspace& workspace, FileId file, Position position) {
  const SourceFile::Place place = workspace.source(file).placeAt(position);
  const DeclRef ref{file, place.decl};
  const Decl& decl = workspace.decl(ref);
  for (const Mention& mention : mentionsIn(decl)) {
    if (!mention.span.touches(place.offset)) continue;
    Referent referent{.asked = ref, .span = mention.span, .name = decl.textOf(mention.span)};
    switch (mention.kind) {
      case Mention::Kind::Declared:
        referent.kind = Referent::Kind::TopLevel;
        referent.space = decl.namespaceOfName(mention.id);
        referent.symbol = {ref, mention.id};
        break;
      case Mention::Kind::Global:
        referent.space = namespaceOf(mention.role);
        if (const std::optional<Symbol> symbol = symbolOf(workspace, ref, mention)) {
          referent.kind = Referent::Kind::TopLevel;
          referent.symbol = *symbol;
        }
        break;
      case Mention::Kind::Binding:
      case Mention::Kind::Local:
        referent.kind = Referent::Kind::Local;
        referent.local = mention.id;
        break;
      case Mention::Kind::TypeVariable: referent.kind = Referent::Kind::TypeVariable; break;
    }
    return referent;
  }
  return std::nullopt;
}

std::vector<Occurrence> nearbyOccurrences(const Workspace& workspace, const Referent& referent,
                                          const StopRequested& stop) {
  const FileId file = referent.asked.file;
  std::vector<DeclId> declarations{referent.asked.decl};
  if (referent.kind == Referent::Kind::TopLevel) {
    if (referent.symbol.owner.file == file) declarations.push_back(referent.symbol.owner.decl);
    for (const DeclRef user : workspace.usersOf(referent.symbol)) {
      if (user.file == file) declarations.push_back(user.decl);
    }
  }
  const SourceFile& source = workspace.source(file);
  std::sort(declarations.begin(), declarations.end(), [&](DeclId left, DeclId right) {
    return source.startOf(left) < source.startOf(right);
  });
  declarations.erase(std::unique(declarations.begin(), declarations.end()), declarations.end());
  StopPoll mustStop(stop);
  return occurrencesAmong(workspace, referent, file, declarations, mustStop);
}

std::vector<Occurrence> allOccurrences(const Workspace& workspace, const Referent& referent,
                                       const StopRequested& stop) {
  if (referent.kind == Referent::Kind::Local || referent.kind == Referent::Kind::TypeVariable) {
    return nearbyOccurrences(workspace, referent, stop);
  }
  const std::vector<FileId> files = referent.kind == Referent::Kind::TopLevel
                                        ? filesThatSee(workspace, referent.symbol.owner.file)
                                        : std::vector{referent.asked.file};
  std::vector<Occurrence> all;
  StopPoll mustStop(stop);
  for (const FileId file : files) {
    // The workspace's index has no name that recovery dropped, so the text is searched.
    const std::vector<Occurrence> found = occurrencesAmong(
        workspace, referent, file,
        declarationsSpelling(workspace.source(file), referent.name, mustStop), mustStop);
    all.insert(all.end(), found.begin(), found.end());
  }
  return all;
}

std::vector<FileId> filesThatSee(const Workspace& workspace, FileId file) {
  std::vector<FileId> files = workspace.importers(file);
  files.push_back(file);
  std::sort(files.begin(), files.end(), [&](FileId left, FileId right) {
    return workspace.path(left) < workspace.path(right);
  });
  files.erase(std::unique(files.begin(), files.end()), files.end());
  return files;
}

std::optional<DeclRef> importAt(const Workspace& workspace, FileId file, Position position) {
  const SourceFile::Place place = workspace.source(file).placeAt(position);
  const Decl& decl = workspace.source(file).decl(place.decl);
  const bool isImport = decl.importsLibrary || importPathSpan(decl);
  if (!isImport || !decl.names.front().touches(place.offset)) return std::nullopt;
  return DeclRef{file, place.decl};
}

}  // namespace dsec::ide
