#include "core/diagnostics/problem_cache.h"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "core/diagnostics/file_report.h"

namespace dsec {

// Named, since `State` may not hold a type that is private to this file.
inline namespace cached {

using SharedProblem = std::shared_ptr<const Problem>;

/// A declaration as it was when an explanation consulted it. The pointers are held, so that
/// neither address can be given to a newer one.
struct Consulted {
  DeclRef ref;
  std::shared_ptr<const Decl> text;
  std::shared_ptr<const Trace> trace;  ///< Reset by each check of the declaration.
  Position start;
};

/// A location that an edit to another declaration does not disturb.
struct Anchor {
  DeclRef ref;
  Span span;
};

/// The security errors of one declaration.
struct Explained {
  std::vector<Consulted> consulted;
  std::vector<SharedProblem> problems;
  std::vector<Anchor> anchors;  ///< For each problem: its location, then the related ones.
  bool isReusable = true;
};

}  // namespace cached

namespace {

/// All that messages say of levels, policies and domains that their declarations need not name.
std::string vocabularyOf(const Workspace& workspace, FileId root) {
  std::string text;
  const auto add = [&text](std::uint32_t number) {
    text.append(reinterpret_cast<const char*>(&number), sizeof number);
  };
  for (const FileId id : workspace.program(root)) {
    const FileState& file = workspace.database()[id];
    add(id);
    for (const FileId provider : file.providers) add(provider);
    text += file.index.levelsAndPolicies();
  }
  for (const Symbol domain : workspace.domains(root)) {
    add(domain.owner.file);
    add(workspace.policyOf(domain).value_or(kNone));
    add(workspace.decl(domain.owner).broken ? 1 : 0);
    add(workspace.decl(domain.owner).policy);
    text.append(workspace.nameOf(domain)).push_back(' ');
  }
  return text;
}

Anchor anchorOf(const Workspace& workspace, const Location& location) {
  const SourceFile& source = workspace.source(location.file);
  const SourceFile::Place start = source.placeAt(location.range.start);
  const SourceFile::Place end = source.placeAt(location.range.end);
  const auto size = static_cast<std::uint32_t>(source.decl(start.decl).text.size());
  return {{location.file, start.decl}, {start.offset, end.decl == start.decl ? end.offset : size}};
}

bool isUnchanged(const Workspace& workspace, const Consulted& consulted) {
  const FileState& file = workspace.database()[consulted.ref.file];
  const DeclId id = consulted.ref.decl;
  return file.source.share(id) == consulted.text &&
         (consulted.trace ? file.decls[id].trace == consulted.trace : file.source.has(id));
}

void followMoves(const Workspace& workspace, Explained& explained) {
  bool hasMoved = false;
  for (Consulted& each : explained.consulted) {
    const Position start = workspace.source(each.ref.file).startOf(each.ref.decl);
    hasMoved = std::exchange(each.start, start) != start || hasMoved;
  }
  if (!hasMoved) return;
  auto anchor = explained.anchors.begin();
  const auto nextLocation = [&] {
    const Anchor& next = *anchor++;
    return workspace.locate(next.ref, next.span);
  };
  for (SharedProblem& shared : explained.problems) {
    Problem moved = *shared;
    moved.diagnostic.location = nextLocation();
    for (Related& related : moved.diagnostic.related) related.location = nextLocation();
    shared = std::make_shared<const Problem>(std::move(moved));
  }
}

}  // namespace

struct ProblemCache::State {
  struct File {
    Mechanism mechanism = Mechanism::Static;
    Timing timing = Timing::Error;
    std::string vocabulary;
    std::unordered_map<DeclId, Explained> byDecl;
  };

  SharedProblem share(Problem problem) {
    problem.wordsId = ++lastWordsId;
    return std::make_shared<const Problem>(std::move(problem));
  }

  Explained explain(const Workspace& workspace, FileReport& report, DeclRef ref) {
    ++explainedCount;
    FileReport::Findings findings = report.findingsOf(ref.decl);
    Explained explained{.isReusable = findings.consulted.isComplete};
    std::vector<DeclRef> refs = std::move(findings.consulted.decls);
    refs.push_back(ref);
    for (Problem& problem : findings.problems) {
      explained.anchors.push_back(anchorOf(workspace, problem.diagnostic.location));
      for (const Related& related : problem.diagnostic.related) {
        explained.anchors.push_back(anchorOf(workspace, related.location));
      }
      for (const DeclRef named : declarationsIn(problem.facts)) refs.push_back(named);
      explained.problems.push_back(share(std::move(problem)));
    }
    for (const Anchor& anchor : explained.anchors) refs.push_back(anchor.ref);
    std::sort(refs.begin(), refs.end());
    refs.erase(std::unique(refs.begin(), refs.end()), refs.end());
    for (const DeclRef each : refs) {
      const FileState& file = workspace.database()[each.file];
      explained.consulted.push_back({each, file.source.share(each.decl),
                                     file.decls[each.decl].trace, file.source.startOf(each.decl)});
    }
    return explained;
  }

  std::map<FileId, File> files;
  std::uint64_t lastWordsId = 0;
  std::size_t explainedCount = 0;
};

ProblemCache::ProblemCache() : state_(std::make_unique<State>()) {}
ProblemCache::~ProblemCache() = default;

std::vector<SharedProblem> ProblemCache::problems(const Workspace& workspace, FileId file,
                                                  Mechanism mechanism, Timing timing) {
  return problems(workspace, file, mechanism, timing, {}).value();
}

std::optional<std::vector<SharedProblem>> ProblemCache::problems(const Workspace& workspace,
                                                                 FileId file, Mechanism mechanism,
                                                                 Timing timing,
                                                                 const StopRequested& stop) {
  FileReport report(workspace, file, mechanism, timing);
  std::vector<SharedProblem> problems;
  for (Problem& problem : report.ofFile()) problems.push_back(state_->share(std::move(problem)));

  // It is taken out while in use, so that an exception leaves nothing half made behind.
  State::File before = std::exchange(state_->files[file], {});
  State::File now{mechanism, timing};
  for (const DeclId id : report.declarations()) {
    bool hasSecurityError = false;
    const std::size_t first = problems.size();
    if (report.hasFindings(id)) {
      if (now.vocabulary.empty()) {
        now.vocabulary = vocabularyOf(workspace, file);
        const bool isAlike = before.mechanism == mechanism && before.timing == timing &&
                             before.vocabulary == now.vocabulary;
        if (!isAlike) before.byDecl.clear();
      }
      auto known = before.byDecl.extract(id);
      const bool holds =
          known && known.mapped().isReusable &&
          std::all_of(known.mapped().consulted.begin(), known.mapped().consulted.end(),
                      [&](const Consulted& each) { return isUnchanged(workspace, each); });
      if (!holds && stop && stop()) {
        now.byDecl.merge(before.byDecl);
        state_->files[file] = std::move(now);
        return std::nullopt;
      }
      Explained& explained =
          holds ? now.byDecl.insert(std::move(known)).position->second
                : (now.byDecl[id] = state_->explain(workspace, report, {file, id}));
      followMoves(workspace, explained);
      for (const SharedProblem& problem : explained.problems) {
        hasSecurityError = hasSecurityError || problem->diagnostic.isError();
        problems.push_back(problem);
      }
    }
    std::vector<SharedProblem> others;
    for (Problem& problem : report.othersOf(id, hasSecurityError)) {
      others.push_back(state_->share(std::move(problem)));
    }
    problems.insert(problems.begin() + static_cast<std::ptrdiff_t>(first), others.begin(),
                    others.end());
  }
  state_->files[file] = std::move(now);
  std::stable_sort(problems.begin(), problems.end(),
                   [](const auto& left, const auto& right) { return startsBefore(*left, *right); });
  return problems;
}

void ProblemCache::forget(FileId file) { state_->files.erase(file); }

std::size_t ProblemCache::explainedCount() const { return state_->explainedCount; }

}  // namespace dsec
