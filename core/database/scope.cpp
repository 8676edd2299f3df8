#include <algorithm>
#include <array>
#include <tuple>
#include <unordered_set>
#include <utility>

#include "core/database/database.h"

namespace dsec {
namespace {

bool meanTheSame(const Meaning& left, const Meaning& right) {
  const auto values = [](const Meaning& each) {
    return std::tie(each.kind, each.state, each.principal, each.level, each.policy, each.domain);
  };
  return values(left) == values(right) &&
         (left.scheme && right.scheme ? *left.scheme == *right.scheme
                                      : left.scheme == right.scheme);
}

const MeaningPtr* exportOf(const FileState& file, std::string_view text) {
  const NameId id = file.names.find(text);
  return id != kNone && file.names[id].own ? &file.names[id].own : nullptr;
}

}  // namespace

const MeaningPtr& brokenMeaning(DeclKind kind) {
  static const auto kMeanings = [] {
    std::array<MeaningPtr, static_cast<std::size_t>(DeclKind::Thread) + 1> meanings;
    for (std::size_t index = 0; index < meanings.size(); ++index) {
      meanings[index] =
          std::make_shared<Meaning>(Meaning{static_cast<DeclKind>(index), Meaning::State::Broken});
    }
    return meanings;
  }();
  return kMeanings[static_cast<std::size_t>(kind)];
}

Resolved resolveIn(const FileState& file, DeclId decl, Lattice& lattice) {
  const auto used = file.names.usedBy(decl);
  std::vector<Resolved::Target> targets(used.size());
  for (UseId use = 0; use < used.size(); ++use) {
    targets[use].meaning = file.names[used[use]].visible.get();
  }
  return {file.names.decl(decl), std::move(targets), lattice};
}

void Database::publish(FileState& file, NameId id, MeaningPtr meaning) {
  NameTable::Name& name = file.names[id];
  if (name.own && meaning ? meanTheSame(*name.own, *meaning) : name.own == meaning) return;
  const bool comesOrGoes = !name.own || !meaning;
  if (name.own) file.index.remove(name.text, *name.own);
  name.own = std::move(meaning);
  if (name.own) file.index.add(name.text, *name.own);

  refreshVisible(file, id);
  for (const FileId each : file.importers) {
    FileState& importer = *files[each];
    if (!importer.hasLookedAtImports) continue;
    importer.importClashesAreStale |= comesOrGoes;
    if (const NameId there = importer.names.find(name.text); there != kNone) {
      refreshVisible(importer, there);
    }
  }
}

void Database::refreshVisible(FileState& file, NameId id) {
  NameTable::Name& name = file.names[id];
  std::size_t meanings = name.definers.size();
  const MeaningPtr* visible = &name.own;
  for (const FileId provider : file.providers) {
    if (const MeaningPtr* imported = exportOf(*files[provider], name.text)) {
      visible = imported;
      ++meanings;
    }
  }
  if (meanings > 1) visible = &brokenMeaning(DeclKind::Blank);
  if (meanings > 1 && !name.definers.empty()) {
    file.clashes.insert(id);
  } else {
    file.clashes.erase(id);
  }
  if (name.visible == *visible) return;
  name.visible = *visible;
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
  file.hasLookedAtImports = true;
  if (providers == file.providers) return;
  file.providers = std::move(providers);
  file.importClashesAreStale = true;
  for (NameId id = 0; id < file.names.size(); ++id) {
    if (!file.names[id].text.empty()) refreshVisible(file, id);
  }
}

void Database::findImportClashes(FileState& file) {
  file.importClashesAreStale = false;
  file.importClashes.clear();
  if (file.providers.size() < 2) return;
  // The largest import is only asked, never listed: it is often far larger than the rest.
  const FileId largest = *std::max_element(
      file.providers.begin(), file.providers.end(), [&](FileId left, FileId right) {
        return files[left]->names.size() < files[right]->names.size();
      });
  std::unordered_map<std::string_view, FileId> firstProvider;
  bool isPastLargest = false;
  for (const FileId provider : file.providers) {
    if (provider == largest) {
      isPastLargest = true;
      for (const auto& [text, earlier] : firstProvider) {
        if (exportOf(*files[largest], text)) {
          file.importClashes.push_back({earlier, largest, std::string(text)});
        }
      }
      continue;
    }
    const NameTable& names = files[provider]->names;
    for (NameId id = 0; id < names.size(); ++id) {
      if (!names[id].own) continue;
      const std::string& text = names[id].text;
      const bool largestHasIt = isPastLargest && exportOf(*files[largest], text) != nullptr;
      const FileId earlier =
          firstProvider.try_emplace(text, largestHasIt ? largest : provider).first->second;
      if (earlier != provider) file.importClashes.push_back({earlier, provider, text});
    }
  }
  std::stable_sort(
      file.importClashes.begin(), file.importClashes.end(),
      [](const ImportClash& left, const ImportClash& right) { return left.name < right.name; });
}

void Database::refreshScope(FileState& file) {
  if (!file.imports.empty() || !file.providers.empty()) refreshProviders(file);
  if (file.importClashesAreStale) findImportClashes(file);

  const std::vector<NameId> touched = file.names.takeTouched();
  const auto markDefiners = [&](NameId id) {
    for (const NameTable::Definer definer : file.names[id].definers) file.markStale(definer.decl);
  };
  for (const NameId id : touched) {
    const NameTable::Name& name = file.names[id];
    if (name.definers.size() > 1) {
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
