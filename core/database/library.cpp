#include "core/database/library.h"

#include <set>
#include <string>
#include <utility>

#include "core/syntax/source_file.h"

namespace dsec {

std::string_view libraryText() {
  return
#include "generated/library_text.inc"
      ;
}

bool libraryDeclares(std::string_view name, Namespace space) {
  static const auto kNames = [] {
    std::set<std::pair<Namespace, std::string>> names;
    Executor thisThread;
    const SourceFile source(libraryText(), thisThread);
    for (const DeclId id : source.declarations()) {
      const Decl& decl = source.decl(id);
      for (std::size_t index = 0; index < decl.names.size(); ++index) {
        names.emplace(decl.namespaceOfName(index), decl.textOf(decl.names[index]));
      }
    }
    return names;
  }();
  return kNames.contains({space, std::string(name)});
}

}  // namespace dsec
