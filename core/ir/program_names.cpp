#include "core/ir/program_names.h"

#include <fmt/format.h>

#include <filesystem>
#include <stdexcept>
#include <string_view>
#include <utility>
#include <vector>

namespace dsec::ir {

ProgramNames::ProgramNames(const Workspace& workspace, FileId root) : workspace_(workspace) {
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

Symbol ProgramNames::find(DeclKind kind, std::string_view noun, std::string_view wanted) const {
  constexpr std::size_t kNamesSuggested = 8;
  std::string known;
  std::size_t count = 0;
  for (const auto& [symbol, name] : names_) {
    if (workspace_.decl(symbol.owner).kind != kind) continue;
    if (name == wanted) return symbol;
    if (++count <= kNamesSuggested) known += (known.empty() ? "; it has " : ", ") + name;
  }
  if (count > kNamesSuggested) known += fmt::format(" and {} more", count - kNamesSuggested);
  throw std::invalid_argument(fmt::format("the program has no {} `{}`{}", noun, wanted, known));
}

}  // namespace dsec::ir
