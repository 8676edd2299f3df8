#include "core/ide/navigation/mentions.h"

#include <algorithm>
#include <unordered_map>

#include "core/ide/as_written.h"
#include "core/ide/stop_poll.h"
#include "core/syntax/tokens.h"

namespace dsec::ide {
namespace {

void addMentionsInCode(const Decl& decl, std::vector<Mention>& mentions) {
  std::vector<Mention::Access> accesses(decl.exprs.size(), Mention::Access::None);
  for (auto id = static_cast<ExprId>(decl.exprs.size()); id-- > 0;) {
    const Expr& expr = decl.exprs[id];
    switch (expr.kind) {
      case ExprKind::Deref: accesses[decl.children(id).front()] = Mention::Access::Read; break;
      case ExprKind::Assign: accesses[decl.children(id).front()] = Mention::Access::Write; break;
      case ExprKind::Annotated: accesses[decl.children(id).front()] = accesses[id]; break;
      case ExprKind::Local:
      case ExprKind::Global:
        mentions.push_back(
            {.span = expr.span,
             .kind = expr.kind == ExprKind::Local ? Mention::Kind::Local : Mention::Kind::Global,
             .id = expr.pattern,
             .access = accesses[id],
             .expr = id});
        break;
      default: break;
    }
  }
}

/// A name outside the tree is taken for the last local of its spelling, or else for a global.
std::vector<Mention> withDroppedNames(const Decl& decl, const std::vector<Mention>& inTree) {
  std::vector<Mention> all;
  std::unordered_map<std::string_view, PatternId> lastBound;
  auto next = inTree.begin();
  for (const Token& token : tokenize(decl.text)) {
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
    } else if (token.kind == TokenKind::Name && typeWordKind(text) == TokenKind::Name) {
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
  const bool usesMeanIt =
      referent.kind == Unknown ||
      (referent.kind == TopLevel && workspace.resolve(file, referent.name) == referent.symbol);
  const auto refersToIt = [&](DeclRef ref, const Mention& mention) {
    switch (mention.kind) {
      case Mention::Kind::Declared:
        return referent.kind == TopLevel && referent.symbol == Symbol{ref, mention.id};
      case Mention::Kind::Global: return usesMeanIt;
      case Mention::Kind::TypeVariable: return referent.kind == TypeVariable;
      default: return referent.kind == Local && referent.local == mention.id;
    }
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
  for (std::uint32_t index = 0; decl.kind != DeclKind::Import && index < decl.names.size();
       ++index) {
    mentions.push_back({decl.names[index], Mention::Kind::Declared, index});
  }
  for (const Use& use : decl.uses) {
    if (use.role != Role::Value) mentions.push_back({.span = use.span, .role = use.role});
  }
  for (PatternId id = 0; id < decl.patterns.size(); ++id) {
    if (decl.patterns[id].kind != Pattern::Kind::Name) continue;
    mentions.push_back({decl.patterns[id].span, Mention::Kind::Binding, id});
  }
  for (const TypeExpr& type : decl.types) {
    if (type.kind != TypeExpr::Kind::Variable) continue;
    mentions.push_back({type.span, Mention::Kind::TypeVariable});
  }
  addMentionsInCode(decl, mentions);
  std::erase_if(mentions, [](const Mention& mention) { return mention.span.size() == 0; });
  std::sort(mentions.begin(), mentions.end(),
            [](const Mention& left, const Mention& right) { return left.span < right.span; });
  return decl.broken ? withDroppedNames(decl, mentions) : mentions;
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
        referent.symbol = {ref, mention.id};
        break;
      case Mention::Kind::Global:
        if (const std::optional<Symbol> symbol = workspace.resolve(file, referent.name)) {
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
  if (!importPathSpan(decl) || !decl.names.front().touches(place.offset)) return std::nullopt;
  return DeclRef{file, place.decl};
}

}  // namespace dsec::ide
