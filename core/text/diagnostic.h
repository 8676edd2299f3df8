#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/text/span.h"

namespace dsec {

enum class Severity : std::uint8_t { Error, Warning };

enum class DiagnosticCode : std::uint8_t {
  SyntaxError,
  ImportError,
  UnknownName,
  DuplicateName,
  TypeMismatch,
  NotAValue,
  IncompleteMatch,
  EffectMismatch,
  IllegalFlow,
  MissingFlow,
  UnconfinedFlow,
  LimitExceeded,
  RefusedMigration,
  UnusedFlow,
  Encoding,
  HiddenCharacter,
  NotAtomic,
  TimingLeak,
  DiscardedValue,
};

struct CodeInfo {
  DiagnosticCode code;
  std::string_view name;
  Severity severity;
  std::string_view summary;
};

std::span<const CodeInfo> allCodes();
const CodeInfo& infoOf(DiagnosticCode code);
std::optional<DiagnosticCode> codeNamed(std::string_view name);

enum class LeakKind : std::uint8_t;

/// What a related location is to its diagnostic. All but `Context` are steps of a path.
enum class RelatedRole : std::uint8_t {
  Context,
  Read,          ///< Where the path of a leak starts.
  Origin,        ///< Where another path starts: at a `flow`, a `requires`, or what a function does.
  Passage,       ///< A call, name or field on the way from there.
  Test,          ///< Where the secret decides what runs, or for how long.
  TowardsWrite,  ///< A call after the marked place.
  Write,
};

struct Related {
  Location location;
  std::string message;
  RelatedRole role = RelatedRole::Context;
  bool operator==(const Related&) const = default;
};

/// All strings are plain text, with source code between backticks.
struct Diagnostic {
  DiagnosticCode code = DiagnosticCode::SyntaxError;
  Location location;
  std::string title;
  std::string label;             ///< What happens at `location`; may be empty.
  std::vector<Related> related;  ///< For a flow: in order from the read to the write.
  std::vector<std::string> notes;
  std::string help;  ///< What to do; may be empty.
  std::optional<LeakKind> leak;

  [[nodiscard]] bool isError() const { return infoOf(code).severity == Severity::Error; }
  /// Title, label, notes and help, a line each, for tools that take one string.
  [[nodiscard]] std::string message() const;
  /// The related steps in their order, with `location` in its turn. Empty if there are none.
  [[nodiscard]] std::vector<Related> path() const;
  bool operator==(const Diagnostic&) const = default;
};

/// A diagnostic that lies within one declaration.
struct LocalDiagnostic {
  struct Label {
    Span span;
    std::string message;
    bool operator==(const Label&) const = default;
  };

  DiagnosticCode code = DiagnosticCode::SyntaxError;
  Span span;
  std::string title;
  std::string label;
  std::string help;
  std::vector<Label> related;
  bool operator==(const LocalDiagnostic&) const = default;
};

}  // namespace dsec
