#include "core/verify/verify.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "core/runtime/run.h"
#include "core/text/phrases.h"
#include "core/verify/search/leak_search.h"
#include "core/verify/witness/witness.h"

namespace dsec::verify {
namespace {

/// Most violations show with few values and few states, so the bounds grow over several attempts.
struct Attempt {
  std::size_t stateDivisor;
  std::size_t values;
};
constexpr std::array<Attempt, 4> kAttempts = {{{64, 3}, {16, 6}, {4, 16}, {1, SIZE_MAX}}};

bool concerns(Property property, DiagnosticCode code) {
  const bool isLeak = code == DiagnosticCode::IllegalFlow || code == DiagnosticCode::MissingFlow;
  const bool isUnconfined = code == DiagnosticCode::UnconfinedFlow;
  return code == DiagnosticCode::EffectMismatch || (isLeak && property != Property::Confinement) ||
         (isUnconfined && property != Property::NonDisclosure);
}

/// Whether every policy that can come into force, by a `flow` or by a stored function that may have
/// one, is allowed wherever a thread can be. No value can then lead to an unconfined step.
bool isConfinedEverywhere(const Machine& machine, FileId root) {
  const Program& program = machine.program;
  std::set<DomainId> inhabited;
  std::set<PolicyId> declared;
  for (const Program::Thread& thread : program.threads) inhabited.insert(thread.domain);
  for (const Code& code : program.code) {
    if (code.form == Form::Spawn) inhabited.insert(code.target);
    if (code.form == Form::Flow) declared.insert(code.policy);
  }
  for (const FileId file : program.workspace.program(root)) {
    for (const DeclId id : program.workspace.source(file).declarations()) {
      for (const BoundItem& item : program.workspace.decl({file, id}).boundItems) {
        if (item.kind != BoundItem::Kind::Declares) continue;
        declared.insert(program.workspace.policyOf({file, id}, item.policy).value());
      }
    }
  }
  return std::all_of(inhabited.begin(), inhabited.end(), [&](DomainId domain) {
    return std::all_of(declared.begin(), declared.end(), [&](PolicyId policy) {
      return machine.lattice().covers(program.domains[domain].allows, policy);
    });
  });
}

/// Decides one property.
class Inquiry {
 public:
  Inquiry(Machine& machine, FileId root, const Options& options, Property property)
      : machine_(machine),
        root_(root),
        options_(options),
        narrator_(machine, root),
        meter_(options, property),
        result_{property} {}

  Result run(bool& interrupted) {
    try {
      meter_.poll();
      search();
    } catch (const Interrupted&) {
      interrupted = true;
      result_.notes = {"The search was interrupted before it found a violation."};
    } catch (const TooLarge&) {
      result_.notes = {std::string(kTooLarge)};
    }
    result_.states = meter_.states();
    if (interrupted) return result_;
    if (result_.verdict != Verdict::Violated) noteChecker();
    noteUnknownDomains();
    return result_;
  }

 private:
  static constexpr std::string_view kTooLarge =
      "Some values, call stacks or sets of cells or levels grew too large to follow.";

  void search() {
    if (result_.property == Property::Confinement && isConfinedEverywhere(machine_, root_)) {
      result_.verdict = Verdict::Holds;
      return;
    }
    for (const Attempt& attempt : kAttempts) {
      const std::size_t values =
          std::max<std::size_t>(2, std::min(attempt.values, options_.maxValues));
      Contents contents(machine_, values);
      const Gaps gaps = attemptWith(contents, options_.maxStates / attempt.stateDivisor);
      if (result_.witness || !gaps.any()) {
        result_.verdict = result_.witness ? Verdict::Violated : Verdict::Holds;
        result_.notes.clear();
        return;
      }
      noteGaps(gaps, contents);
      if (!gaps.outOfStates && !contents.wasNarrow()) return;
    }
  }

  Gaps attemptWith(Contents& contents, std::size_t maxStates) {
    if (result_.property == Property::Confinement) return searchUnconfined(contents, maxStates);
    LeakFindings findings = searchForLeak(machine_, contents, result_.property, maxStates, meter_);
    if (findings.leak) {
      result_.witness = leakWitness(machine_, narrator_, result_.property, *findings.leak);
    }
    suspect_ = findings.suspect;
    return std::move(findings.gaps);
  }

  // The store is chosen anew before each step, so threads cannot affect each other, and the graph
  // of single threads has every step of the pool.
  Gaps searchUnconfined(Contents& contents, std::size_t maxStates) {
    std::vector<Term> starts;
    for (const Program::Thread& thread : machine_.program.threads) {
      if (machine_.gate.blocksFromStart(thread)) continue;
      starts.push_back(machine_.stepper.start(thread, thread.domain));
    }
    const ThreadGraph graph(machine_, contents, starts, maxStates, meter_, [&](const Redex& step) {
      return step.canStep() &&
             !machine_.lattice().covers(machine_.program.domains[step.domain].allows, step.inForce);
    });
    if (graph.goal() != kNone) result_.witness = confinementWitness(machine_, narrator_, graph);
    return graph.gaps();
  }

  void noteGaps(const Gaps& gaps, Contents& contents) {
    std::vector<std::string>& notes = result_.notes;
    notes.clear();
    if (!gaps.sampledCells.empty()) {
      std::set<std::string> names;
      std::size_t most = 0;
      for (const Term cell : gaps.sampledCells) {
        names.insert(narrator_.value(cell));
        most = std::max(most, contents.of(cell).values.size());
      }
      notes.push_back(fmt::format(
          "No violation was found with up to {} chosen values in {}, but not every value can be "
          "tried there.",
          most, listed({names.begin(), names.end()})));
    }
    if (gaps.outOfStates) {
      notes.push_back(fmt::format(
          "No violation was found before a search reached the bound of {} states (--max-states).",
          options_.maxStates));
    }
    if (gaps.tooLarge) notes.emplace_back(kTooLarge);
    if (suspect_ != nullptr && machine_.program.threads.size() > 1) {
      notes.push_back(
          fmt::format("`{0}` looks insecure by itself, but other threads might cover for "
                      "it; --thread {0} verifies it alone.",
                      suspect_->name));
    }
  }

  void noteChecker() {
    const Workspace& workspace = machine_.program.workspace;
    std::optional<Diagnostic> objection;
    bool isAccepted = true;
    for (const FileId file : workspace.program(root_)) {
      for (const Problem& problem : workspace.problems(file, options_.mechanism)) {
        if (!concerns(result_.property, problem.diagnostic.code)) continue;
        isAccepted = false;
        const bool isVerified =
            options_.thread.empty() || problem.decl == machine_.program.threads[0].decl;
        if (isVerified && !objection) objection = problem.diagnostic;
      }
    }
    if (result_.verdict == Verdict::Unknown && isAccepted) {
      result_.notes.emplace_back(
          "The checker finds no error that bears on this, and its rules cover every value.");
    }
    if (result_.verdict == Verdict::Holds && objection) {
      result_.notes.push_back(fmt::format(
          "The checker rejects this program ({} at {}), but this property holds{}.",
          infoOf(objection->code).name,
          narrator_.line(objection->location.file, objection->location.range.start.line),
          result_.property == Property::NonInterference
              ? ": it asks only that the domains allow each flow, declared or not"
              : ": the rules ask for more than its definition does"));
    }
  }

  void noteUnknownDomains() {
    std::vector<std::string> names;
    for (const Program::Domain& domain : machine_.program.domains) {
      if (!domain.isKnown && !options_.allows.contains(Symbol{domain.decl}))
        names.push_back(domain.name);
    }
    if (names.empty()) return;
    result_.notes.push_back(fmt::format(
        "This takes {} to allow nothing; --allow gives a domain another policy.", listed(names)));
  }

  Machine& machine_;
  FileId root_;
  const Options& options_;
  Narrator narrator_;
  Meter meter_;
  Result result_;
  const Program::Thread* suspect_ = nullptr;
};

Report refused(const Options& options, std::string refusal) {
  Report report{.refusal = std::move(refusal)};
  for (const Property property : options.properties) report.results.push_back({property});
  return report;
}

}  // namespace

std::string_view nameOf(Property property) {
  switch (property) {
    case Property::NonDisclosure: return "non-disclosure";
    case Property::Confinement: return "confinement";
    default: return "non-interference";
  }
}

std::string_view nameOf(Verdict verdict) {
  switch (verdict) {
    case Verdict::Holds: return "holds";
    case Verdict::Violated: return "violated";
    default: return "unknown";
  }
}

std::optional<Property> propertyNamed(std::string_view name) {
  for (const Property property : Options().properties) {
    if (nameOf(property) == name) return property;
  }
  return std::nullopt;
}

Report verifyProgram(const Workspace& workspace, FileId root, const Options& options) {
  if (workspace.status(root) != FileSystem::Contents::Status::Ok) {
    return refused(options, "the file cannot be read: " + workspace.failure(root));
  }
  const std::vector<Diagnostic> errors =
      runtime::obstacles(workspace, root, options.mechanism, true);
  if (!errors.empty()) {
    return refused(
        options, fmt::format("the program has errors that keep it from running, such as "
                             "the {} at line {}",
                             infoOf(errors[0].code).name, errors[0].location.range.start.line + 1));
  }
  std::optional<Machine> machine;
  try {
    machine.emplace(workspace, root, options.mechanism, options.thread);
  } catch (const TooLarge&) {
    return refused(options, "the type of a var is too large to choose values for");
  }
  if (!options.thread.empty() && machine->program.threads.empty()) {
    return refused(options, fmt::format("there is no thread `{}`", options.thread));
  }
  for (Program::Domain& domain : machine->program.domains) {
    const auto given = options.allows.find(Symbol{domain.decl});
    if (given != options.allows.end()) domain.allows = given->second;
  }
  Report report;
  for (const Property property : options.properties) {
    report.results.push_back(Inquiry(*machine, root, options, property).run(report.interrupted));
  }
  return report;
}

}  // namespace dsec::verify
