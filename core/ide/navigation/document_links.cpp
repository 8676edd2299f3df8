#include "core/ide/navigation/document_links.h"

#include "core/ide/as_written.h"
#include "core/ide/stop_poll.h"

namespace dsec::ide {

std::vector<DocumentLink> documentLinks(const Workspace& workspace, FileId file,
                                        const StopRequested& stop) {
  StopPoll mustStop(stop);
  const SourceFile& source = workspace.source(file);
  std::vector<DocumentLink> links;
  for (const DeclId id : source.declarations()) {
    if (mustStop()) return {};
    const std::optional<Span> path = importPathSpan(source.decl(id));
    if (!path) continue;
    const std::optional<FileId> target = workspace.importedBy({file, id});
    if (!target || workspace.status(*target) != FileSystem::Contents::Status::Ok) continue;
    links.push_back({source.rangeOf(id, *path), *target});
  }
  return links;
}

}  // namespace dsec::ide
