#include "core/ide/outline/lenses.h"
#include "core/ide/stop_poll.h"

namespace dsec::ide {

std::vector<ThreadLens> threadLenses(const Workspace& workspace, FileId file,
                                     const StopRequested& stop) {
  StopPoll mustStop(stop);
  const SourceFile& source = workspace.source(file);
  std::vector<ThreadLens> lenses;
  for (const DeclId id : source.declarations()) {
    if (mustStop()) return {};
    const Decl& decl = source.decl(id);
    // A broken thread keeps its lens, or the text would jump up and down while it is typed.
    if (decl.kind != DeclKind::Thread || decl.names.empty()) continue;
    lenses.push_back({source.rangeOf(id, decl.names.front()), std::string(decl.name())});
  }
  return lenses;
}

}  // namespace dsec::ide
