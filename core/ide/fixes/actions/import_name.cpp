// Imports the library, or a file, that declares an unknown name.

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "core/database/library.h"
#include "core/diagnostics/explain_names.h"
#include "core/diagnostics/wording.h"
#include "core/ide/as_written.h"
#include "core/ide/fixes/action.h"
#include "core/ide/fixes/editing.h"

namespace dsec::ide::fixes {
namespace {

bool declaresName(const SourceFile& source, std::string_view name, Namespace space) {
  for (const DeclId id : source.declarations()) {
    const Decl& decl = source.decl(id);
    for (std::size_t index = 0; decl.kind != DeclKind::Import && index < decl.names.size();
         ++index) {
      if (decl.namespaceOfName(index) == space && decl.textOf(decl.names[index]) == name)
        return true;
    }
  }
  return false;
}

/// After the last import; or else after a comment that heads the file, and apart from the rest.
TextEdit insertImport(const SourceFile& source, const std::string& line) {
  const std::string lineEnd = lineEndOf(source);
  const std::span<const DeclId> ids = source.declarations();
  for (auto id = ids.rbegin(); id != ids.rend(); ++id) {
    if (source.decl(*id).kind != DeclKind::Import) continue;
    Position end = source.rangeOf(*id, source.decl(*id).span).end;
    end.column = static_cast<std::uint32_t>(source.line(end.line).size());
    return {{end, end}, lineEnd + line};
  }
  const Decl& first = source.decl(ids[0]);
  const bool isHeading = first.kind == DeclKind::Blank && first.text.ends_with(lineEnd + lineEnd);
  const Position start = isHeading && ids.size() > 1 ? source.startOf(ids[1]) : Position{};
  return {{start, start}, line + lineEnd + lineEnd};
}

/// Makes `List.map` the library's `name`.
Candidate withoutModule(const Subject& subject, UseId module, const std::string& name) {
  const Workspace& workspace = subject.workspace;
  const Decl& decl = subject.decl;
  const Span written{decl.uses[module].span.begin, decl.uses[memberAfter(decl, module)].span.end};
  Candidate candidate{.title = "Change to " + ticked(name),
                      .standing = Candidate::Standing::Likely,
                      .file = subject.ref.file,
                      .edits = {replaceCode(workspace, subject.ref, written, name)},
                      .onlyUncovers = true};
  if (!workspace.resolve(subject.ref.file, name)) {
    candidate.title += ", and add `import std`";
    candidate.edits = merged(std::move(candidate.edits),
                             {insertImport(workspace.source(subject.ref.file), "import std")});
  }
  return candidate;
}

}  // namespace

std::vector<Proposal> importName(const Subject& subject) {
  const auto* facts = subject.factsOf<Problem::UnknownName>();
  if (facts == nullptr) return {};
  if (memberAfter(subject.decl, facts->use) != kNone && !facts->nearest.empty()) {
    return {{withoutModule(subject, facts->use, facts->nearest)}};
  }
  const std::string_view name = subject.decl.nameOf(facts->use);
  const Namespace space = namespaceOf(subject.decl.uses[facts->use].role);
  constexpr std::size_t kMostFiles = 5;
  const Workspace& workspace = subject.workspace;
  const std::filesystem::path folder =
      std::filesystem::path(workspace.path(subject.ref.file)).parent_path();
  std::vector<std::string> paths;
  for (FileId file = 0; folder.is_absolute() && file < workspace.fileCount(); ++file) {
    if (file == subject.ref.file || !workspace.path(file).starts_with('/')) continue;
    if (workspace.status(file) != FileSystem::Contents::Status::Ok) continue;
    if (!declaresName(workspace.source(file), name, space)) continue;
    paths.push_back(std::filesystem::path(workspace.path(file)).lexically_relative(folder));
  }
  const auto distance = [](const std::string& path) {
    return std::pair(std::count(path.begin(), path.end(), '/'), std::string_view(path));
  };
  std::sort(paths.begin(), paths.end(),
            [&](const auto& left, const auto& right) { return distance(left) < distance(right); });
  paths.resize(std::min(paths.size(), kMostFiles));

  std::vector<Proposal> proposals;
  if (libraryDeclares(name, space)) {
    proposals.push_back({{.title = "Add `import std`",
                          .standing = Candidate::Standing::Likely,
                          .file = subject.ref.file,
                          .edits = {insertImport(workspace.source(subject.ref.file), "import std")},
                          .onlyUncovers = true}});
  }
  for (const std::string& path : paths) {
    const std::string line = fmt::format("import \"{}\"", escapedForString(path));
    proposals.push_back(
        {{"Add " + ticked(line),
          paths.size() == 1 ? Candidate::Standing::Likely : Candidate::Standing::Choice,
          subject.ref.file,
          {insertImport(workspace.source(subject.ref.file), line)}}});
  }
  return proposals;
}

}  // namespace dsec::ide::fixes
