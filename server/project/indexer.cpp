#include "server/project/indexer.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "host/disk.h"
#include "host/percent_encoding.h"
#include "server/protocol/uri.h"

namespace dsec::server {
namespace {

struct ParseAbandoned : std::exception {};

/// Gives up a parse as soon as it is no longer wanted.
class AbandoningExecutor : public Executor {
 public:
  AbandoningExecutor(Executor& inner, StopRequested abandoned)
      : inner_(inner), abandoned_(std::move(abandoned)) {}

  void forEach(std::size_t count, const std::function<void(std::size_t)>& job) override {
    inner_.forEach(count, [&](std::size_t index) {
      if (abandoned_()) throw ParseAbandoned();
      job(index);
    });
  }

 private:
  Executor& inner_;
  StopRequested abandoned_;
};

}  // namespace

/// The worker's part. It touches the indexer only through `post`.
class Indexer::Search {
 public:
  explicit Search(Indexer& indexer)
      : indexer_(indexer),
        environment_(indexer.environment_),
        tracked_(indexer.project_.files()),
        folders_(indexer.folders_),
        unseen_(indexer.members_),
        progress_(indexer.progress_) {}

  void run() {
    const Clock::time_point start = Clock::now();
    Clock::duration listing{};
    try {
      std::vector<FoundFile> fresh = listNewFiles();
      listing = Clock::now() - start;
      parseAll(fresh);
    } catch (const std::exception& error) {
      environment_.log(fmt::format("cannot search the workspace: {}", error.what()));
      progress_->cancel();
    }
    if (progress_->isCancelled()) {
      unseen_.clear();
      gap_ = "the search of the workspace did not finish";
    }
    environment_.post([&indexer = indexer_, gone = std::move(unseen_), gap = gap_, listing] {
      indexer.finish(gone, gap, listing);
    });
  }

 private:
  std::vector<FoundFile> listNewFiles() {
    std::vector<FoundFile> fresh;
    Paths seen;
    for (const std::string& uri : folders_) {
      const std::string folder = pathOfUri(uri);
      const host::SourceFiles sources =
          environment_.findSources(folder, [&] { return progress_->isCancelled(); });
      noteUnreadable(sources);
      for (const std::string& path : sources.paths) {
        std::string canonical = environment_.files().canonical(path);
        if (!seen.insert(canonical).second || unseen_.erase(canonical) > 0) continue;
        const std::string inside =
            host::percentEncoded(path.substr(withoutFinalSlash(folder).size()));
        fresh.push_back({std::move(canonical), std::string(withoutFinalSlash(uri)) + inside});
      }
    }
    return fresh;
  }

  void noteUnreadable(const host::SourceFiles& sources) {
    for (const host::SourceFiles::Unreadable& each : sources.unreadable) {
      if (each.reason == host::describeFailure(ENOENT)) continue;
      gap_ = fmt::format("{} cannot be searched: {}", each.folder, each.reason);
      environment_.post(
          [&indexer = indexer_, each] { indexer.warnOfUnreadable(each.folder, each.reason); });
      return;
    }
  }

  void parseAll(std::vector<FoundFile>& fresh) {
    constexpr std::size_t kBatchSize = 32;
    for (std::size_t done = 0; done < fresh.size() && !progress_->isCancelled();) {
      auto batch = std::make_shared<std::vector<FoundFile>>();
      while (done < fresh.size() && batch->size() < kBatchSize) {
        batch->push_back(std::move(fresh[done++]));
      }
      environment_.executor().forEach(batch->size(),
                                      [&](std::size_t index) { parse((*batch)[index]); });
      if (progress_->isCancelled()) return;
      environment_.post([&indexer = indexer_, batch, done, total = fresh.size()] {
        indexer.takeBatch(std::move(*batch), done, total);
      });
    }
  }

  // An editor opens its first file just as the search starts, and that file may be a large one.
  void parse(FoundFile& file) {
    const auto unwanted = [&] { return tracked_.knows(file.path) || progress_->isCancelled(); };
    if (unwanted()) return;
    file.stamp = environment_.stamp(file.path);
    FileSystem::Contents contents = environment_.files().read(file.path);
    if (contents.status != FileSystem::Contents::Status::Ok) return;
    const DecodedText decoded = decode(std::move(contents.bytes));
    file.encoding = decoded.encoding;
    AbandoningExecutor executor(environment_.executor(), unwanted);
    try {
      file.source.emplace(decoded.text, executor);
    } catch (const ParseAbandoned&) {
      file.source.reset();
    }
  }

  Indexer& indexer_;
  Environment& environment_;
  const TrackedFiles& tracked_;
  std::vector<std::string> folders_;
  Paths unseen_;
  std::string gap_;
  std::shared_ptr<Progress> progress_;
};

void Indexer::setFolders(std::vector<std::string> uris) {
  std::erase_if(uris, [](const std::string& uri) { return !isOnDisk(pathOfUri(uri)); });
  folders_ = std::move(uris);
  project_.setFolders(folders_);
  if (searching_ || folders_.empty()) return search();
  start(Progress::begin(client_, "Indexing dsec files"));
}

void Indexer::search() {
  if (searching_) {
    searchAgain_ = true;
  } else if (!folders_.empty() || !members_.empty()) {
    start(std::make_shared<Progress>(client_, ""));
  } else {
    gap_.clear();
  }
}

void Indexer::searchSoon() {
  owesSearch_ = true;
  if (!searching_ && !wasCancelled_ && Clock::now() >= cheapAfter_) search();
}

void Indexer::cancel(const Json& progressToken) {
  // A search that was asked for meanwhile still follows: a rename may be waiting for it.
  if (searching_ && progress_->hasToken(progressToken)) progress_->cancel();
}

void Indexer::stop() {
  searchAgain_ = false;
  if (searching_) progress_->cancel();
}

bool Indexer::adoptNext() {
  if (found_.empty()) return false;
  FoundFile next = std::move(found_.front());
  found_.pop_front();
  project_.addMember(std::move(next));
  return true;
}

void Indexer::start(std::shared_ptr<Progress> progress) {
  searching_ = true;
  owesSearch_ = false;
  progress_ = std::move(progress);
  environment_.offload(Environment::Lane::Indexing,
                       [search = std::make_shared<Search>(*this)] { search->run(); });
}

void Indexer::takeBatch(std::vector<FoundFile> batch, std::size_t done, std::size_t total) {
  for (FoundFile& file : batch) {
    members_.insert(file.path);
    found_.push_back(std::move(file));
  }
  progress_->report(fmt::format("{}/{}", done, total), 100 * done / total);
}

void Indexer::warnOfUnreadable(const std::string& folder, const std::string& reason) {
  if (!unreadable_.insert(folder).second) return;
  client_.showMessage(MessageType::Warning,
                      fmt::format("The dsec files in {} are not checked: {}.", folder, reason));
}

void Indexer::finish(const Paths& gone, std::string gap, Clock::duration listing) {
  constexpr int kRestsPerSearch = 50;
  searching_ = false;
  wasCancelled_ = progress_->isCancelled();
  gap_ = std::move(gap);
  cheapAfter_ = Clock::now() + kRestsPerSearch * listing;
  progress_->end();
  std::erase_if(found_, [&](const FoundFile& file) { return gone.contains(file.path); });
  for (const std::string& path : gone) {
    members_.erase(path);
    project_.removeMember(path);
  }
  if (std::exchange(searchAgain_, false)) search();
}

}  // namespace dsec::server
