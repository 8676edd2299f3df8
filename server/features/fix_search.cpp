#include "server/features/fix_search.h"

#include <exception>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

namespace dsec::server {
namespace {

FoundFixes tryFixes(Workspace& workspace, const FixQuery& query, const RulesOf& rulesOf,
                    const StopRequested& stop) {
  FoundFixes found;
  if (query.wantsEach) {
    found.each = ide::quickFixes(workspace, query.file, query.range, rulesOf, stop);
  }
  if (query.wantsAll && workspace.update(query.file, stop)) {
    found.all = ide::fixAll(workspace, query.file, rulesOf, stop);
  }
  return found;
}

/// A search on a worker, in a workspace of its own whose files have the same ids.
class SearchInCopy : FileSystem {
 public:
  SearchInCopy(Project& project, Environment& environment) : environment_(environment) {
    const Workspace& workspace = project.workspace();
    for (FileId file = 0; file < workspace.fileCount(); ++file) {
      paths_.push_back(workspace.path(file));
      rules_.push_back(project.rulesOf(file));
      contents_[paths_.back()] = {workspace.status(file), workspace.source(file).text(),
                                  workspace.failure(file)};
    }
  }

  void run(const FixQuery& query, const StopRequested& stop) {
    try {
      if (stop()) return;
      Executor thisThread;
      Workspace workspace(*this, thisThread);
      // Updating a file is what makes it known as an importer.
      for (const FileId file : workspace.loadAll(paths_)) {
        if (!workspace.update(file, stop)) return;
      }
      const RulesOf rulesOf = [&](FileId file) {
        return file < rules_.size() ? rules_[file] : CheckRules();
      };
      found_ = tryFixes(workspace, query, rulesOf, stop);
    } catch (const std::exception& error) {
      failure_ = error.what();
    }
  }

  /// Without those that edit a file which has changed since the copy was made.
  [[nodiscard]] FoundFixes fixesFor(const Workspace& workspace) const {
    if (!failure_.empty()) throw std::runtime_error(failure_);
    FoundFixes found = found_;
    std::erase_if(found.each, [&](const ide::QuickFix& fix) {
      return fix.file >= paths_.size() ||
             workspace.source(fix.file).text() != contents_.at(paths_[fix.file]).bytes;
    });
    return found;
  }

 private:
  Contents read(const std::string& path) override {
    const auto known = contents_.find(path);
    return known != contents_.end() ? known->second : environment_.files().read(path);
  }
  std::string canonical(const std::string& path) override {
    return contents_.contains(path) ? path : environment_.files().canonical(path);
  }

  Environment& environment_;
  std::vector<std::string> paths_;
  std::vector<CheckRules> rules_;
  std::map<std::string, Contents> contents_;
  FoundFixes found_;
  std::string failure_;
};

void startErrand(Request& request, const FixQuery& query) {
  Environment& environment = request.environment;
  auto search = std::make_shared<SearchInCopy>(request.project, environment);
  request.errand = std::make_shared<Errand>();
  const std::weak_ptr<Errand> errand = request.errand;
  environment.offload(Environment::Lane::Indexing, [&environment, search, query, errand] {
    search->run(query, [&] { return errand.expired(); });
    environment.post([search, errand] {
      if (const std::shared_ptr<Errand> awaited = errand.lock()) awaited->result = search;
    });
  });
}

}  // namespace

FoundFixes findFixes(Request& request, const FixQuery& query) {
  if (request.errand) {
    const auto search = std::any_cast<std::shared_ptr<SearchInCopy>>(request.errand->result);
    return search->fixesFor(request.workspace);
  }
  if (!request.project.finishReloads(request.stop)) return {};

  // During a trial the workspace's imports are not those of the real text.
  std::map<FileId, CheckRules> rules;
  const RulesOf rulesOf = [&](FileId file) {
    const auto [known, isNew] = rules.try_emplace(file);
    if (isNew) known->second = request.project.rulesOf(file);
    return known->second;
  };
  const std::size_t lastCheck = request.workspace.checkCount() + (query.isAutomatic ? 1000 : 300);
  const auto reachesTooFar = [&] { return request.workspace.checkCount() > lastCheck; };
  FoundFixes found;
  try {
    found = tryFixes(request.workspace, query, rulesOf,
                     [&] { return request.stop() || reachesTooFar(); });
  } catch (const std::exception&) {
    request.project.rebuild();
    throw;
  }
  if (!query.isAutomatic && reachesTooFar() && !request.stop()) startErrand(request, query);
  return found;
}

}  // namespace dsec::server
