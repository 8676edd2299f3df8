#pragma once

// Decides the security properties from their definitions, by exploring what a program can do. It
// uses none of the checker's flow rules. docs/verifying.md explains the method.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/lattice/lattice.h"
#include "core/names/symbol.h"
#include "core/security/mechanism.h"
#include "core/text/diagnostic.h"
#include "core/text/executor.h"
#include "core/text/span.h"

namespace dsec {
class Workspace;
struct Problem;
}  // namespace dsec

namespace dsec::verify {

enum class Property : std::uint8_t { NonDisclosure, Confinement, NonInterference };
enum class Verdict : std::uint8_t {
  // Of a property.
  Holds,
  Violated,
  // Of either.
  Unknown,
  // Of a diagnostic.
  Confirmed,
  Refuted,
};

std::string_view nameOf(Property property);
std::string_view nameOf(Verdict verdict);
std::optional<Property> propertyNamed(std::string_view name);

struct Progress {
  Property property = Property::NonDisclosure;
  std::size_t states = 0;  ///< Explored so far for this property.
};

struct Options {
  std::vector<Property> properties = {Property::NonDisclosure, Property::Confinement,
                                      Property::NonInterference};
  Mechanism mechanism = Mechanism::Static;
  /// Verifies this thread, named as in `ir::ProgramNames`, as if it were the only one. Empty for
  /// all.
  std::string thread;
  /// For domains that are declared without `allows`; the others of them allow nothing.
  std::map<Symbol, PolicyId> allows;
  /// The most states that one search may visit.
  std::size_t maxStates = 200'000;
  /// The most values to try in a cell whose values cannot be listed.
  std::size_t maxValues = 48;
  /// Once this returns true, every property that is not yet decided is `unknown`.
  StopRequested stop;
  /// Called every few thousand states.
  std::function<void(const Progress&)> progress;
};

struct WitnessStep {
  enum class Mark : std::uint8_t {
    None,
    Parts,     ///< Where the two runs stop being alike.
    Unmatched  ///< The step that breaks the property.
  };

  std::string file;          ///< The canonical path.
  std::uint32_t line = 0;    ///< From 1.
  std::uint32_t column = 0;  ///< From 1, in code points.
  std::string thread;
  std::string domain;
  std::string source;  ///< The code on the line; of a long line, the part around the step.
  std::string action;  ///< As in "reads true from `secret`".
  Mark mark = Mark::None;
  std::uint32_t row = 0;  ///< Steps of the two runs that happen together have the same row.
  bool isGap = false;     ///< It stands for several steps that are left out, from this one on.

  bool operator==(const WitnessStep&) const = default;
};

struct WitnessRun {
  std::string title;
  std::vector<WitnessStep> steps;  ///< Without those that only compute.

  bool operator==(const WitnessRun&) const = default;
};

struct Witness {
  std::string observer;  ///< A level in source syntax; empty for confinement.
  std::string summary;
  std::vector<WitnessRun> runs;  ///< Two; one for confinement.
};

/// The diagnostic that a result is about.
struct Subject {
  Diagnostic diagnostic;
  std::string file;  ///< These three are as in a WitnessStep.
  std::uint32_t line = 0;
  std::uint32_t column = 0;
};

/// What could change a verdict that is not `violated` or `confirmed`.
struct Advice {
  bool moreStates = false;
  bool moreValues = false;
  bool domainPolicy = false;
  std::string threadAlone;
};

struct Result {
  Property property = Property::NonDisclosure;
  Verdict verdict = Verdict::Unknown;
  std::optional<Witness> witness;  ///< Present exactly when violated or confirmed.
  std::size_t states = 0;
  /// Sentences: what was covered and what was not, and where the checker is stricter.
  std::vector<std::string> notes;
  Advice advice;
  /// What a search found, and its replay did not bear out. More than none is a fault in the
  /// verifier.
  std::size_t discardedWitnesses = 0;
  std::optional<Subject> subject;  ///< Absent for a result about the whole program.
};

/// Outlives the workspace; only the locations of diagnostics refer to it.
struct Report {
  std::vector<Result> results;  ///< In the order of the properties, or of the diagnostics.
  /// Why nothing was explored, if so: there is no such thread, or the program has errors other than
  /// those of the security rules. Every verdict is then `unknown`.
  std::string refusal;
  bool interrupted = false;
};

/// The errors that keep the program from being verified: all but those of the security rules.
std::vector<Diagnostic> obstacles(const Workspace& workspace, FileId root, Mechanism mechanism);

/// Verifies the program of `root`, which is up to date in `workspace`.
Report verifyProgram(const Workspace& workspace, FileId root, const Options& options = {});

/// Says of each of `problems` that comes from the security rules whether it is real. They are the
/// checker's, for files of the program of `root`. Those that bear on none of `options.properties`
/// are left out, and so are those in code that `options.thread` does not use.
Report verifyDiagnostics(const Workspace& workspace, FileId root, std::span<const Problem> problems,
                         const Options& options = {});

/// Replaces each canonical path in the report.
void renameFiles(Report& report, const std::function<std::string(const std::string&)>& nameOfFile);

/// The report as plain text, at most `width` columns wide where its words permit.
std::string renderText(const Report& report, std::size_t width = 100);

}  // namespace dsec::verify
