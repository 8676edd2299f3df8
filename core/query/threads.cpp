#include "core/query/threads.h"

#include <set>

namespace dsec {

std::vector<DeclRef> threadsReaching(const Workspace& workspace, FileId root, DeclRef decl) {
  std::set<DeclRef> reaching{decl};
  for (std::vector<DeclRef> pending{decl}; !pending.empty();) {
    const DeclRef next = pending.back();
    pending.pop_back();
    if (workspace.decl(next).names.empty()) continue;
    for (const DeclRef user : workspace.usersOf({next})) {
      if (reaching.insert(user).second) pending.push_back(user);
    }
  }
  std::vector<DeclRef> threads;
  for (const FileId file : workspace.program(root)) {
    for (const DeclId id : workspace.source(file).declarations()) {
      const DeclRef ref{file, id};
      if (workspace.decl(ref).kind == DeclKind::Thread && reaching.contains(ref)) {
        threads.push_back(ref);
      }
    }
  }
  return threads;
}

}  // namespace dsec
