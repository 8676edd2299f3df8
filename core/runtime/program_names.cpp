#include "core/runtime/program_names.h"

#include <filesystem>
#include <string_view>
#include <utility>
#include <vector>

namespace dsec::runtime {

ProgramNames::ProgramNames(const Workspace& workspace, FileId root) {
  std::map<std::pair<DeclKind, std::string_view>, std::vector<Symbol>> bearers;
  for (const FileId file : workspace.program(root)) {
    const SourceFile& source = workspace.source(file);
    for (const DeclId id : source.declarations()) {
      const Decl& decl = source.decl(id);
      if (decl.kind == DeclKind::Var || decl.kind == DeclKind::Domain ||
          decl.kind == DeclKind::Thread) {
        bearers[{decl.kind, decl.name()}].push_back({{file, id}});
      }
    }
  }
  const std::filesystem::path folder = std::filesystem::path(workspace.path(root)).parent_path();
  for (const auto& [key, symbols] : bearers) {
    for (const Symbol symbol : symbols) {
      std::string& name = names_[symbol];
      if (symbols.size() > 1 && workspace.resolve(root, key.second) != symbol) {
        const std::filesystem::path file = workspace.path(symbol.owner.file);
        name = file.lexically_proximate(folder).generic_string() + ":";
      }
      name += key.second;
    }
  }
}

}  // namespace dsec::runtime
