#include "core/ide/completion/paths.h"

#include <algorithm>
#include <filesystem>
#include <set>
#include <tuple>

#include "core/ide/as_written.h"
#include "core/ide/name_match.h"

namespace dsec::ide {
namespace {

constexpr std::size_t kMaxCompletedPaths = 200;

/// The file itself, and what its other imports name.
std::set<std::string> pathsInUse(const Workspace& workspace, DeclRef import) {
  std::set<std::string> paths{workspace.path(import.file)};
  const std::optional<FileId> own = workspace.importedBy(import);
  for (const FileId file : workspace.imports(import.file)) {
    if (file != own) paths.insert(workspace.path(file));
  }
  return paths;
}

/// Those that fit `typed`, the best first.
std::vector<FolderLister::Entry> importableEntries(const std::filesystem::path& folder,
                                                   std::string_view typed,
                                                   const std::set<std::string>& inUse,
                                                   FolderLister& folders) {
  std::vector<FolderLister::Entry> entries = folders.list(folder.string());
  std::erase_if(entries, [&](const FolderLister::Entry& entry) {
    if (entry.name.starts_with('.') && !typed.starts_with('.')) return true;
    if (matchName(typed, entry.name) > NameMatch::Initials) return true;
    return !entry.isFolder &&
           (!entry.name.ends_with(".dsec") || inUse.contains((folder / entry.name).string()));
  });
  const auto rank = [&](const FolderLister::Entry& entry) {
    return std::tuple(matchName(typed, entry.name), entry.isFolder, std::string_view(entry.name));
  };
  std::sort(entries.begin(), entries.end(),
            [&](const auto& left, const auto& right) { return rank(left) < rank(right); });
  return entries;
}

}  // namespace

Completions pathCompletions(const Workspace& workspace, const UnfinishedCode& unfinished,
                            FolderLister& folders) {
  const bool isQuoted = unfinished.within == UnfinishedCode::Within::String;
  const bool isClosed = isQuoted && unfinished.rest.ends_with('"');
  const std::string_view written = unfinished.typed.substr(isQuoted ? 1 : 0);
  const std::string_view steps = written.substr(0, written.rfind('/') + 1);
  const std::string_view step = written.substr(steps.size());
  const Position end = unfinished.position;
  const std::size_t restOfStep =
      std::min(unfinished.rest.find_first_of("/\""), unfinished.rest.size());
  Completions list{
      .replaced = {{end.line, end.column - static_cast<std::uint32_t>(step.size())}, end},
      .wordEnd = end.column + static_cast<std::uint32_t>(restOfStep)};

  const std::filesystem::path importer = workspace.path(unfinished.ref.file);
  std::filesystem::path folder = (importer.parent_path() / steps).lexically_normal();
  if (!folder.is_absolute()) return list;
  if (!folder.has_filename()) folder = folder.parent_path();
  std::vector<FolderLister::Entry> entries =
      importableEntries(folder, step, pathsInUse(workspace, unfinished.ref), folders);
  list.incomplete = entries.size() > kMaxCompletedPaths;
  if (list.incomplete) entries.resize(kMaxCompletedPaths);
  const bool onlyClimbs = steps.find_first_not_of("./") == std::string_view::npos;
  if (onlyClimbs && folder.has_relative_path() && std::string_view("..").starts_with(step)) {
    entries.push_back({"..", true});
  }

  const bool stepFollows = unfinished.rest.find('/') != std::string_view::npos;
  for (const FolderLister::Entry& entry : entries) {
    std::string text = (isQuoted ? "" : "\"") + escapedForString(entry.name);
    if (entry.isFolder && !stepFollows) text += '/';
    if (!entry.isFolder && !isClosed) text += '"';
    list.items.push_back(
        {.label = entry.isFolder ? entry.name + "/" : entry.name,
         .kind = entry.isFolder ? CompletionItem::Kind::Folder : CompletionItem::Kind::File,
         .text = std::move(text)});
  }
  return list;
}

}  // namespace dsec::ide
