#include <algorithm>
#include <stdexcept>
#include <tuple>
#include <unordered_set>
#include <utility>

#include "core/database/database.h"

namespace dsec {
namespace {

template <typename Pointer>
bool pointToEqual(const Pointer& left, const Pointer& right) {
  return left == right || (left && right && *left == *right);
}

bool meanTheSame(const MeaningPtr& left, const MeaningPtr& right) {
  if (left == right || !left || !right) return left == right;
  const auto values = [](const Meaning& each) {
    return std::tie(each.kind, each.state, each.principal, each.level, each.policy, each.domain,
                    each.parameterCount, each.members);
  };
  return values(*left) == values(*right) && pointToEqual(left->scheme, right->scheme) &&
         pointToEqual(left->written, right->written);
}

const MeaningPtr* exportOf(const FileState& file, const NameTable::Name& name) {
  const NameId id = file.names.find(name.text, name.space);
  return id != kNone && file.names[id].own ? &file.names[id].own : nullptr;
}

bool isBeforeByName(MemberRef left, MemberRef right) {
  return left.definition->name < right.definition->name;
}

/// A field that is in the records of both.
MeaningPtr joinFields(const MeaningPtr& left, const MeaningPtr& right) {
  if (!left || right->state != Meaning::State::Sound) return right;
  if (left->state != Meaning::State::Sound) return left;
  auto both = std::make_shared<Meaning>(*left);
  both->members.insert(both->members.end(), right->members.begin(), right->members.end());
  std::stable_sort(both->members.begin(), both->members.end(), isBeforeByName);
  return both;
}

MeaningPtr meaningOfField(const FileState& file, const NameTable::Name& name) {
  auto field = std::make_shared<Meaning>(Meaning{DeclKind::Type});
  for (const NameTable::Definer definer : name.definers) {
    const TypeDefinition* record = file.decls[definer.decl].definition;
    if (record == nullptr) return brokenMeaning(DeclKind::Type);
    field->members.push_back({record, definer.index - 1});
  }
  std::sort(field->members.begin(), field->members.end(), isBeforeByName);
  return field;
}

template <DeclKind Kind>
const MeaningPtr& broken() {
  static const MeaningPtr kMeaning =
      std::make_shared<Meaning>(Meaning{Kind, Meaning::State::Broken});
  return kMeaning;
}

}  // namespace

const MeaningPtr& brokenMeaning(DeclKind kind) {
  switch (kind) {
    case DeclKind::Blank:
    case DeclKind::Import: return broken<DeclKind::Blank>();
    case DeclKind::Principal: return broken<DeclKind::Principal>();
    case DeclKind::Level: return broken<DeclKind::Level>();
    case DeclKind::Policy: return broken<DeclKind::Policy>();
    case DeclKind::Domain: return broken<DeclKind::Domain>();
    case DeclKind::Var: return broken<DeclKind::Var>();
    case DeclKind::Def: return broken<DeclKind::Def>();
    case DeclKind::Thread: return broken<DeclKind::Thread>();
    case DeclKind::Type: return broken<DeclKind::Type>();
  }
  throw std::logic_error("not a kind of declaration");
}

Resolved resolveIn(const FileState& file, DeclId decl, Lattice& lattice) {
  const auto used = file.names.usedBy(decl);
  const auto chosen = file.chosenMembers.find(decl);
  std::vector<Resolved::Target> targets(used.size());
  for (UseId use = 0; use < used.size(); ++use) {
    targets[use].meaning = file.names[used[use]].visible.get();
    if (chosen != file.chosenMembers.end()) targets[use].chosen = chosen->second[use];
  }
  return {file.names.decl(decl), std::move(targets), lattice};
}

void Database::publish(FileState& file, NameId id, MeaningPtr meaning) {
  NameTable::Name& name = file.names[id];
  if (meanTheSame(name.own, meaning)) return;
  const bool comesOrGoes = !name.own || !meaning;
  if (name.own) file.index.remove(name);
  name.own = std::move(meaning);
  if (name.own) file.index.add(name);

  refreshVisible(file, id);
  for (const FileId each : file.importers) {
    FileState& importer = *files[each];
    if (!importer.hasLookedAtImports) continue;
    importer.importClashesAreStale |= comesOrGoes;
    if (const NameId there = importer.names.find(name.text, name.space); there != kNone) {
      refreshVisible(importer, there);
    }
  }
}

void Database::publishFields(FileState& file) {
  for (; !file.staleFields.empty(); file.staleFields.erase(file.staleFields.begin())) {
    const NameId id = *file.staleFields.begin();
    publish(file, id, meaningOfField(file, file.names[id]));
  }
}

void Database::refreshVisible(FileState& file, NameId id) {
  NameTable::Name& name = file.names[id];
  const bool isField = name.space == Namespace::Fields;
  std::size_t meanings = name.definers.size();
  MeaningPtr visible = name.own;
  for (const FileId provider : file.providers) {
    if (meanings > 0 && files[provider]->isLibrary) continue;
    if (const MeaningPtr* imported = exportOf(*files[provider], name)) {
      visible = isField ? joinFields(visible, *imported) : *imported;
      ++meanings;
    }
  }
  const bool clashes = meanings > 1 && !isField;
  if (clashes) visible = brokenMeaning(DeclKind::Blank);
  if (clashes && !name.definers.empty()) {
    file.clashes.insert(id);
  } else {
    file.clashes.erase(id);
  }
  if (isField ? meanTheSame(name.visible, visible) : name.visible == visible) return;
  name.visible = std::move(visible);
  file.names.forEachUser(id, [&](DeclId user) { file.markStale(user); });
}

void Database::refreshProviders(FileState& file) {
  std::vector<FileId> providers;
  std::unordered_set<FileId> seen;
  for (const Import& import : file.imports) {
    if (import.target == kNone || import.isCyclic) continue;
    const bool hasText = files[import.target]->status == FileSystem::Contents::Status::Ok;
    if (hasText && seen.insert(import.target).second) providers.push_back(import.target);
  }
  std::stable_partition(providers.begin(), providers.end(),
                        [&](FileId provider) { return !files[provider]->isLibrary; });
  file.hasLookedAtImports = true;
  if (providers == file.providers) return;
  file.providers = std::move(providers);
  file.readingsAreStale = true;
  file.importClashesAreStale = true;
  for (NameId id = 0; id < file.names.size(); ++id) {
    if (!file.names[id].text.empty()) refreshVisible(file, id);
  }
}

void Database::findImportClashes(FileState& file) {
  file.importClashesAreStale = false;
  file.importClashes.clear();
  std::span<const FileId> providers = file.providers;
  if (!providers.empty() && files[providers.back()]->isLibrary) {
    providers = providers.first(providers.size() - 1);
  }
  if (providers.size() < 2) return;
  // The largest import is only asked, never listed: it is often far larger than the rest.
  const FileId largest =
      *std::max_element(providers.begin(), providers.end(), [&](FileId left, FileId right) {
        return files[left]->names.size() < files[right]->names.size();
      });
  std::map<std::pair<std::string_view, Namespace>, FileId> firstProvider;
  bool isPastLargest = false;
  for (const FileId provider : providers) {
    if (provider == largest) {
      isPastLargest = true;
      for (const auto& [key, earlier] : firstProvider) {
        const NameTable& names = files[earlier]->names;
        if (exportOf(*files[largest], names[names.find(key.first, key.second)])) {
          file.importClashes.push_back({earlier, largest, std::string(key.first), key.second});
        }
      }
      continue;
    }
    const NameTable& names = files[provider]->names;
    for (NameId id = 0; id < names.size(); ++id) {
      const NameTable::Name& name = names[id];
      if (!name.own || name.space == Namespace::Fields) continue;
      const bool largestHasIt = isPastLargest && exportOf(*files[largest], name) != nullptr;
      const FileId earlier =
          firstProvider.try_emplace({name.text, name.space}, largestHasIt ? largest : provider)
              .first->second;
      if (earlier == provider) continue;
      file.importClashes.push_back({earlier, provider, name.text, name.space});
    }
  }
  std::stable_sort(file.importClashes.begin(), file.importClashes.end(),
                   [](const ImportClash& left, const ImportClash& right) {
                     return std::tie(left.name, left.space) < std::tie(right.name, right.space);
                   });
}

void Database::refreshScope(FileState& file) {
  if (!file.imports.empty() || !file.providers.empty()) refreshProviders(file);
  if (file.importClashesAreStale) findImportClashes(file);
  reread(file);

  const std::vector<NameId> touched = file.names.takeTouched();
  const auto markDefiners = [&](NameId id) {
    if (file.names[id].space == Namespace::Fields) return;
    for (const NameTable::Definer definer : file.names[id].definers) file.markStale(definer.decl);
  };
  for (const NameId id : touched) {
    const NameTable::Name& name = file.names[id];
    file.staleFields.erase(id);
    if (name.space == Namespace::Fields && !name.definers.empty()) {
      file.staleFields.insert(id);
    } else if (name.definers.size() > 1) {
      publish(file, id, brokenMeaning(DeclKind::Blank));
    } else if (name.own && (name.definers.empty() || name.own->kind != name.kind)) {
      publish(file, id, nullptr);
    }
    refreshVisible(file, id);
    markDefiners(id);
  }
  for (const NameId id : file.order.update(file.names, touched)) markDefiners(id);
  for (const NameId id : touched) {
    if (file.names.releaseIfUnused(id)) file.order.forget(id);
  }
}

}  // namespace dsec
