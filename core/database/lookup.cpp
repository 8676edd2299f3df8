// The workspace's answers about names, levels, policies and domains.

#include <algorithm>

#include "core/database/database.h"

namespace dsec {
namespace {

std::optional<Symbol> declaredIn(const FileState& file, std::string_view name,
                                 Namespace space = Namespace::Values) {
  const NameId id = file.names.find(name, space);
  if (id == kNone || file.names[id].definers.empty()) return std::nullopt;
  const auto& definers = file.names[id].definers;
  const auto first = std::min_element(definers.begin(), definers.end(), [&](auto left, auto right) {
    return file.isEarlier(left.decl, right.decl);
  });
  return Symbol{{file.id, first->decl}, first->index};
}

const Meaning* soundMeaningOf(const Database& database, Symbol symbol) {
  const FileState& file = database[symbol.owner.file];
  const auto declared = file.names.declaredBy(symbol.owner.decl);
  if (symbol.index >= declared.size()) return nullptr;
  const Meaning* meaning = file.names[declared[symbol.index]].own.get();
  return meaning != nullptr && meaning->state == Meaning::State::Sound ? meaning : nullptr;
}

std::optional<std::uint32_t> unlessNone(std::uint32_t id) {
  return id == kNone ? std::nullopt : std::optional(id);
}

std::vector<FileId> scopeOf(const FileState& file) {
  std::vector<FileId> files{file.id};
  files.insert(files.end(), file.providers.begin(), file.providers.end());
  return files;
}

/// The first name, of the nearest file, under which `select(index)` lists `value`.
template <typename Select>
std::string nameOfValue(const Database& database, FileId file, std::uint32_t value, Select select) {
  for (const FileId each : scopeOf(database[file])) {
    const auto& byValue = select(database[each].index);
    if (const auto found = byValue.find(value); found != byValue.end()) {
      return std::string(*found->second.begin());
    }
  }
  return "";
}

}  // namespace

std::optional<Symbol> Workspace::resolve(FileId file, std::string_view name,
                                         Namespace space) const {
  if (const auto own = declaredIn(database()[file], name, space)) return own;
  for (const FileId provider : database()[file].providers) {
    if (const auto imported = declaredIn(database()[provider], name, space)) return imported;
  }
  return std::nullopt;
}

std::optional<Symbol> Workspace::resolve(DeclRef ref, UseId use) const {
  if (const MemberRef member = memberOf(ref, use); member.definition != nullptr) {
    if (const auto type = declarationOf(*member.definition)) return Symbol{*type, member.index + 1};
  }
  return resolve(ref.file, decl(ref).nameOf(use), namespaceOf(decl(ref).uses[use].role));
}

MemberRef Workspace::memberOf(DeclRef ref, UseId use) const {
  const FileState& file = database()[ref.file];
  const MeaningPtr& meaning = file.names[file.names.usedBy(ref.decl)[use]].visible;
  if (!meaning || meaning->members.empty()) return {};
  if (meaning->members.size() == 1) return meaning->members[0];
  const auto chosen = file.chosenMembers.find(ref.decl);
  return chosen == file.chosenMembers.end() ? MemberRef() : chosen->second[use];
}

const TypeDefinition* Workspace::definitionOf(DeclRef type) const {
  return database()[type.file].decls[type.decl].definition;
}

std::optional<DeclRef> Workspace::declarationOf(const TypeDefinition& definition) const {
  const std::optional<Symbol> symbol = resolve(definition.file, definition.name, Namespace::Types);
  return symbol ? std::optional(symbol->owner) : std::nullopt;
}

std::string_view Workspace::nameOf(Symbol symbol) const {
  const Decl& owner = decl(symbol.owner);
  return symbol.index < owner.names.size() ? owner.textOf(owner.names[symbol.index]) : "";
}

std::vector<DeclRef> Workspace::usersOf(Symbol symbol) const {
  std::vector<FileId> files = importers(symbol.owner.file);
  std::erase(files, symbol.owner.file);
  files.insert(files.begin(), symbol.owner.file);
  const Namespace space = decl(symbol.owner).namespaceOfName(symbol.index);
  const bool isField = space == Namespace::Fields;
  std::vector<DeclRef> users;
  for (const FileId id : files) {
    const FileState& file = database()[id];
    const NameId name = file.names.find(nameOf(symbol), space);
    if (name == kNone || (!isField && resolve(id, nameOf(symbol), space) != symbol)) continue;
    const auto meansThisField = [&](DeclId user) {
      const auto used = file.names.usedBy(user);
      for (UseId use = 0; use < used.size(); ++use) {
        if (used[use] == name && resolve({id, user}, use) == symbol) return true;
      }
      return false;
    };
    const auto first = static_cast<std::ptrdiff_t>(users.size());
    file.names.forEachUser(name, [&](DeclId user) {
      if (!isField || meansThisField(user)) users.push_back({id, user});
    });
    std::sort(users.begin() + first, users.end(),
              [&](DeclRef left, DeclRef right) { return file.isEarlier(left.decl, right.decl); });
  }
  return users;
}

bool Workspace::sortNames(FileId file, const StopRequested& stop) const {
  const std::vector<FileId> scope = scopeOf(database()[file]);
  return std::all_of(scope.begin(), scope.end(), [&](FileId id) {
    return database()[id].index.sort(database()[id].names, stop);
  });
}

std::vector<Symbol> Workspace::namesStartingWith(FileId file, std::string_view prefix,
                                                 std::initializer_list<DeclKind> kinds,
                                                 std::size_t limit, Namespace space) const {
  std::vector<std::pair<std::string_view, FileId>> found;
  for (const FileId id : scopeOf(database()[file])) {
    const NameIndex::Sorted& sorted = database()[id].index.sorted(database()[id].names);
    for (const DeclKind kind : kinds) {
      auto next = sorted.lower_bound({space, kind, prefix});
      for (std::size_t taken = 0; taken < limit && next != sorted.end(); ++next) {
        const auto [nextSpace, nextKind, name] = *next;
        if (nextSpace != space || nextKind != kind || !name.starts_with(prefix)) break;
        if (isLibrary(id) && resolve(file, name, space).value().owner.file != id) continue;
        found.emplace_back(name, id);
        ++taken;
      }
    }
  }
  if (!std::is_sorted(found.begin(), found.end())) std::sort(found.begin(), found.end());
  std::vector<Symbol> symbols;
  for (std::size_t index = 0; index < std::min(limit, found.size()); ++index) {
    const auto symbol = declaredIn(database()[found[index].second], found[index].first, space);
    if (symbol) symbols.push_back(*symbol);
  }
  return symbols;
}

Lattice& Workspace::lattice() const { return database_->catalogue.lattice; }

std::optional<LevelId> Workspace::levelOf(DeclRef ref, LevelExprId level) const {
  return unlessNone(resolveIn(database()[ref.file], ref.decl, lattice()).level(level));
}

std::optional<PolicyId> Workspace::policyOf(DeclRef ref, PolicyExprId policy) const {
  return unlessNone(resolveIn(database()[ref.file], ref.decl, lattice()).policy(policy));
}

std::optional<LevelId> Workspace::levelOf(Symbol symbol) const {
  const Meaning* meaning = soundMeaningOf(database(), symbol);
  return unlessNone(meaning == nullptr ? LevelId(kNone) : meaning->level);
}

std::optional<PolicyId> Workspace::policyOf(Symbol symbol) const {
  const Meaning* meaning = soundMeaningOf(database(), symbol);
  return unlessNone(meaning == nullptr ? PolicyId(kNone) : meaning->policy);
}

std::optional<PolicyId> Workspace::parsePolicy(FileId file, std::string_view text) const {
  const SourceFile parsed("policy given = " + std::string(text), database_->executor);
  const Decl& decl = parsed.decl(parsed.declarations()[0]);
  if (parsed.declarations().size() != 1 || decl.broken) return std::nullopt;
  std::vector<Resolved::Target> targets(decl.uses.size());
  for (UseId use = 0; use < targets.size(); ++use) {
    const std::optional<Symbol> symbol = resolve(file, decl.nameOf(use));
    if (symbol) targets[use].meaning = soundMeaningOf(database(), *symbol);
  }
  return unlessNone(Resolved(decl, std::move(targets), lattice()).policy(decl.policy));
}

std::vector<Symbol> Workspace::domains(FileId root) const {
  std::vector<Symbol> found;
  for (const FileId id : program(root)) {
    const FileState& file = database()[id];
    const auto first = static_cast<std::ptrdiff_t>(found.size());
    for (const std::string_view name : file.index.domains()) {
      if (const auto symbol = declaredIn(file, name)) found.push_back(*symbol);
    }
    std::sort(found.begin() + first, found.end(), [&](Symbol left, Symbol right) {
      return file.isEarlier(left.owner.decl, right.owner.decl);
    });
  }
  return found;
}

std::vector<Symbol> Workspace::admitting(FileId file, const Declassification& effect) const {
  std::vector<Symbol> found = domains(file);
  std::erase_if(found, [&](Symbol domain) {
    return lattice().lacking(policyOf(domain).value_or(kNoPolicy), effect) != kNoPolicy;
  });
  return found;
}

std::string Workspace::showLevel(FileId file, LevelId level) const {
  const std::string name =
      level == kPublic ? ""
                       : nameOfValue(
                             database(), file, level,
                             [](const NameIndex& index) -> const auto& { return index.levels(); });
  return name.empty() ? lattice().showLevel(level) : name;
}

std::string Workspace::showPolicy(FileId file, PolicyId policy) const {
  const std::string name =
      policy == kNoPolicy || policy == kAllPolicy
          ? ""
          : nameOfValue(
                database(), file, policy,
                [](const NameIndex& index) -> const auto& { return index.policies(); });
  return name.empty() ? lattice().showPolicy(policy) : name;
}

}  // namespace dsec
