#include "core/query/fields.h"

#include "core/database/database.h"

namespace dsec {

std::vector<Symbol> fieldsCalled(const Workspace& workspace, FileId file, std::string_view name) {
  std::vector<FileId> scope = workspace.database()[file].providers;
  scope.insert(scope.begin(), file);
  std::vector<Symbol> fields;
  for (const FileId each : scope) {
    const NameTable& names = workspace.database()[each].names;
    const NameId id = names.find(name, Namespace::Fields);
    if (id == kNone) continue;
    for (const auto& definer : names[id].definers)
      fields.push_back({{each, definer.decl}, definer.index});
  }
  return fields;
}

}  // namespace dsec
