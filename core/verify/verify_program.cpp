#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "core/diagnostics/problems.h"
#include "core/verify/inquiry.h"
#include "core/verify/search/leak_search.h"
#include "core/verify/search/starts.h"
#include "core/verify/search/thread_graph.h"
#include "core/verify/witness/narrator.h"

namespace dsec::verify {
namespace {

/// Whether every policy that can come into force, by a `flow` or by a stored function that may have
/// one, is allowed wherever a thread can be. No value can then lead to an unconfined step.
bool isConfinedEverywhere(const Model& model) {
  const Workspace& workspace = model.workspace;
  std::set<DomainId> inhabited;
  std::set<PolicyId> declared;
  for (const DeclaredThread& thread : model.code.threads) inhabited.insert(thread.domain);
  for (const ir::Node& node : model.code.nodes) {
    if (node.form == ir::Form::Spawn) inhabited.insert(node.target);
    if (node.form == ir::Form::Flow) declared.insert(node.policy);
  }
  for (const FileId file : workspace.program(model.root)) {
    for (const DeclId id : workspace.source(file).declarations()) {
      for (const BoundItem& item : workspace.decl({file, id}).boundItems) {
        if (item.kind != BoundItem::Kind::Declares) continue;
        declared.insert(workspace.policyOf({file, id}, item.policy).value());
      }
    }
  }
  return std::all_of(inhabited.begin(), inhabited.end(), [&](DomainId domain) {
    return std::all_of(declared.begin(), declared.end(), [&](PolicyId policy) {
      return model.lattice().covers(model.allows[domain], policy);
    });
  });
}

// The store is chosen anew before each step, so threads cannot affect each other, and the graph of
// single threads has every step of the pool.
std::optional<UnconfinedRun> searchForUnconfinedStep(Explorer& explorer, std::size_t maxStates) {
  Model& model = explorer.model;
  const std::vector<Starts> starts = possibleStarts(model, Property::Confinement);
  std::vector<Term> threads;
  for (const Starts& each : starts) {
    threads.push_back(model.stepper.start(*each.thread, each.thread->domain));
  }
  const ThreadGraph graph(explorer, threads, maxStates, [&](const Transition& step) {
    const DomainId domain = model.stepper.nextAction(step.thread).domain;
    return !model.lattice().covers(model.allows[domain], step.inForce);
  });
  const std::vector<const Transition*> path = graph.pathToGoal();
  if (path.empty()) return std::nullopt;
  const auto first = std::find(threads.begin(), threads.end(), path[0]->thread);
  return UnconfinedRun{starts.at(static_cast<std::size_t>(first - threads.begin())).thread, path};
}

/// Decides one property of the whole program.
class PropertyInquiry : public Inquiry {
 public:
  PropertyInquiry(Model& explored, const Options& options, Property property)
      : Inquiry(explored, options, property), isOneThread_(!options.thread.empty()) {}

  void decide() {
    const bool isConfinement = result.property == Property::Confinement;
    const Outcome outcome = isConfinement && isConfinedEverywhere(model)
                                ? Outcome::NoneExists
                                : attempt([&](Explorer& explorer, std::size_t maxStates) {
                                    return search(explorer, maxStates);
                                  });
    if (outcome == Outcome::Found) {
      result.verdict = Verdict::Violated;
    } else if (outcome == Outcome::NoneExists) {
      result.verdict = Verdict::Holds;
      noteObjection();
    } else {
      noteWhatIsKnown();
    }
  }

 private:
  bool search(Explorer& explorer, std::size_t maxStates) {
    if (result.property == Property::Confinement) {
      const std::optional<UnconfinedRun> run = searchForUnconfinedStep(explorer, maxStates);
      return run && adopt(explorer, *run);
    }
    const LeakSearchResult found = searchForLeak(explorer, result.property, maxStates);
    suspect_ = found.suspect;
    return found.leak && adopt(explorer, *found.leak);
  }

  [[nodiscard]] std::vector<Problem> problems() const {
    std::vector<Problem> all;
    for (const FileId file : model.workspace.program(model.root)) {
      for (Problem& problem : problemsOf(model.workspace, file, model.mechanism)) {
        if (problem.diagnostic.isError()) all.push_back(std::move(problem));
      }
    }
    return all;
  }

  [[nodiscard]] bool concerns(const Problem& problem) const {
    return bearsOn(problem.diagnostic.code, result.property);
  }

  void noteWhatIsKnown() {
    const std::vector<Problem> errors = problems();
    const std::string search = fmt::format(
        "o {} was found in {} states",
        result.property == Property::Confinement ? "unconfined step" : "leak", states());
    std::string first = fmt::format("N{}.", search);
    if (std::none_of(errors.begin(), errors.end(),
                     [&](const Problem& each) { return concerns(each); })) {
      first = fmt::format("The checker passed {}, and n{}. The checker's rules cover every value.",
                          errors.empty() ? "this program" : "all that bears on this", search);
    }
    result.notes.insert(result.notes.begin(), first);
    if (suspect_ == nullptr || model.code.threads.size() == 1) return;
    result.advice.threadAlone = suspect_->name;
    result.notes.push_back(fmt::format(
        "`{}` looks insecure by itself, but other threads might cover for it.", suspect_->name));
  }

  void noteObjection() {
    for (const Problem& problem : problems()) {
      if (!concerns(problem) || (isOneThread_ && problem.decl != model.code.threads[0].decl))
        continue;
      const Location& location = problem.diagnostic.location;
      result.notes.push_back(
          fmt::format("The checker rejects this program ({} at {}), but this property holds: {}.",
                      infoOf(problem.diagnostic.code).name,
                      Narrator(model).line(location.file, location.range.start.line),
                      result.property == Property::NonInterference
                          ? "it asks only that the domains allow each flow, declared or not"
                          : "the rules ask for more than its definition does"));
      return;
    }
  }

  bool isOneThread_;
  const DeclaredThread* suspect_ = nullptr;
};

}  // namespace

Report verifyProgram(const Workspace& workspace, FileId root, const Options& options) {
  const Preparation preparation = prepare(workspace, root, options);
  Report report{.refusal = preparation.refusal};
  if (!report.refusal.empty()) {
    for (const Property property : options.properties) report.results.push_back({property});
    return report;
  }
  Model model(workspace, root, preparation.program);
  for (const Property property : options.properties) {
    PropertyInquiry inquiry(model, options, property);
    report.results.push_back(inquiry.conclude([&] { inquiry.decide(); }, report.interrupted));
  }
  return report;
}

}  // namespace dsec::verify
