#include "core/verify/inquiry.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <set>
#include <stdexcept>
#include <utility>

#include "core/diagnostics/problems.h"
#include "core/ir/program_names.h"
#include "core/text/phrases.h"
#include "core/verify/witness/story.h"

namespace dsec::verify {
namespace {

struct Bounds {
  std::size_t stateDivisor;
  std::size_t values;
};
constexpr std::array<Bounds, 5> kAttempts = {{{64, 2}, {32, 3}, {16, 6}, {4, 16}, {1, SIZE_MAX}}};
constexpr Bounds kBriefAttempt = {16, 4};

constexpr const char* kTooLarge =
    "Some values, call stacks or sets of cells or levels grew too large to follow.";

std::size_t valuesWithin(const Bounds& bounds, const Options& options) {
  return std::max<std::size_t>(2, std::min(bounds.values, options.maxValues));
}

}  // namespace

std::vector<Diagnostic> obstacles(const Workspace& workspace, FileId root, Mechanism mechanism) {
  std::vector<Diagnostic> errors;
  for (const FileId file : workspace.program(root)) {
    for (Problem& problem : problemsOf(workspace, file, mechanism)) {
      Diagnostic& diagnostic = problem.diagnostic;
      if (!diagnostic.isError() || bearsOn(diagnostic.code, Property::NonInterference)) continue;
      errors.push_back(std::move(diagnostic));
    }
  }
  return errors;
}

Preparation prepare(const Workspace& workspace, FileId root, const Options& options) {
  if (workspace.status(root) != FileSystem::Contents::Status::Ok) {
    return {.refusal = "the file cannot be read: " + workspace.failure(root)};
  }
  const std::vector<Diagnostic> errors = obstacles(workspace, root, options.mechanism);
  if (!errors.empty()) {
    return {.refusal = fmt::format(
                "the program has errors that keep it from running, such as the {} at line {}",
                infoOf(errors[0].code).name, errors[0].location.range.start.line + 1)};
  }
  ProgramOptions program{.mechanism = options.mechanism, .allows = options.allows};
  try {
    if (!options.thread.empty()) {
      program.thread = ir::ProgramNames(workspace, root).thread(options.thread);
    }
  } catch (const std::invalid_argument& error) {
    return {.refusal = error.what()};
  }
  return {std::move(program), ""};
}

bool bearsOn(DiagnosticCode code, Property property) {
  const bool isLeak = code == DiagnosticCode::IllegalFlow || code == DiagnosticCode::TimingLeak ||
                      code == DiagnosticCode::MissingFlow || code == DiagnosticCode::NotAtomic;
  const bool isUnconfined = code == DiagnosticCode::UnconfinedFlow;
  return code == DiagnosticCode::EffectMismatch || (isLeak && property != Property::Confinement) ||
         (isUnconfined && property != Property::NonDisclosure);
}

Result Inquiry::conclude(const std::function<void()>& decide, bool& interrupted) {
  try {
    meter_.poll();
    decide();
    noteUnknownDomains();
  } catch (const Interrupted&) {
    interrupted = true;
    result.witness.reset();
    result.notes = {"The search was interrupted before it found a violation."};
  } catch (const TooLargeToFollow&) {
    result.witness.reset();
    result.notes = {kTooLarge};
  }
  result.states = meter_.states();
  return result;
}

Inquiry::Outcome Inquiry::attempt(const Search& search, ir::NodeId near) {
  for (const Bounds& bounds : kAttempts) {
    Explorer explorer(model, valuesWithin(bounds, options_), meter_, near);
    const bool isFound = search(explorer, options_.maxStates / bounds.stateDivisor);
    result.notes.clear();
    result.advice = {explorer.gaps.outOfStates && !isFound,
                     explorer.contents.wasNarrow() && explorer.gaps.any() && !isFound};
    if (isFound) return Outcome::Found;
    if (!explorer.gaps.any()) return Outcome::NoneExists;
    noteGaps(explorer);
    if (!explorer.gaps.outOfStates && !explorer.contents.wasNarrow()) break;
  }
  return Outcome::Undecided;
}

Inquiry::Outcome Inquiry::attemptBriefly(const Search& search, ir::NodeId near) {
  Explorer explorer(model, valuesWithin(kBriefAttempt, options_), meter_, near);
  if (search(explorer, options_.maxStates / kBriefAttempt.stateDivisor)) return Outcome::Found;
  return explorer.gaps.any() ? Outcome::Undecided : Outcome::NoneExists;
}

bool Inquiry::adopt(Explorer& explorer, const Leak& leak) {
  const std::optional<ReplayedLeak> replayed = replay(model, result.property, leak);
  if (replayed) result.witness = leakWitness(model, result.property, leak, *replayed);
  if (!replayed) discardWitness(explorer);
  return replayed.has_value();
}

bool Inquiry::adopt(Explorer& explorer, const UnconfinedRun& run) {
  const std::optional<ReplayedRun> replayed = replay(model, run);
  if (replayed) result.witness = unconfinedWitness(model, *replayed);
  if (!replayed) discardWitness(explorer);
  return replayed.has_value();
}

void Inquiry::discardWitness(Explorer& explorer) {
  explorer.gaps.discardedWitness = true;
  ++result.discardedWitnesses;
}

void Inquiry::noteGaps(Explorer& explorer) {
  const Gaps& gaps = explorer.gaps;
  std::vector<std::string>& notes = result.notes;
  if (!gaps.sampledCells.empty()) {
    std::set<std::string> names;
    std::size_t most = 0;
    for (const Term cell : gaps.sampledCells) {
      names.insert(Narrator(model).value(cell));
      most = std::max(most, explorer.contents.of(cell).values.size());
    }
    notes.push_back(fmt::format(
        "Up to {} chosen values were tried in {}, but not every value can be tried there.", most,
        listed({names.begin(), names.end()})));
  }
  if (gaps.outOfStates) {
    notes.push_back(fmt::format("A search reached the bound of {} states.", options_.maxStates));
  }
  if (gaps.tooLarge) notes.emplace_back(kTooLarge);
  if (gaps.endlessAtomic) notes.emplace_back("An `atomic` ran too long to follow, or spawned.");
  if (gaps.discardedWitness) {
    notes.emplace_back(
        "A search found runs that their replay did not bear out; this is a fault in dsec.");
  }
}

void Inquiry::noteUnknownDomains() {
  std::vector<std::string> names;
  for (const ir::Program::Domain& domain : model.code.domains) {
    if (!domain.allows && !options_.allows.contains(Symbol{domain.decl}))
      names.push_back(domain.name);
  }
  if (names.empty() || result.verdict == Verdict::Confirmed) return;
  result.advice.domainPolicy = true;
  result.notes.push_back(
      fmt::format("This takes {} to allow nothing, since no policy is given for {}.", listed(names),
                  names.size() == 1 ? "it" : "them"));
}

}  // namespace dsec::verify
