#include "core/text/diagnostic.h"

#include <algorithm>
#include <array>

namespace dsec {
namespace {

constexpr Severity kError = Severity::Error;
constexpr Severity kWarning = Severity::Warning;

// In the order of `DiagnosticCode`.
constexpr std::array<CodeInfo, 19> kCodes{{
    {DiagnosticCode::SyntaxError, "syntax-error", kError, "The text does not follow the grammar"},
    {DiagnosticCode::ImportError, "import-error", kError,
     "An import cannot be read, or forms a cycle"},
    {DiagnosticCode::UnknownName, "unknown-name", kError,
     "A name is not declared, or is of another kind"},
    {DiagnosticCode::DuplicateName, "duplicate-name", kError, "One name has two meanings"},
    {DiagnosticCode::TypeMismatch, "type-mismatch", kError, "Two types do not agree"},
    {DiagnosticCode::NotAValue, "not-a-value", kError, "A top-level declaration needs a value"},
    {DiagnosticCode::IncompleteMatch, "incomplete-match", kError, "Patterns miss a case"},
    {DiagnosticCode::EffectMismatch, "effect-mismatch", kError,
     "A function does more than its bound permits"},
    {DiagnosticCode::IllegalFlow, "illegal-flow", kError,
     "Information reaches those who may not read it"},
    {DiagnosticCode::MissingFlow, "missing-flow", kError,
     "A call requires a policy that is not in force"},
    {DiagnosticCode::UnconfinedFlow, "unconfined-flow", kError,
     "A domain does not allow a declared flow"},
    {DiagnosticCode::LimitExceeded, "limit-exceeded", kError,
     "Something is too large to be checked"},
    {DiagnosticCode::RefusedMigration, "refused-migration", kWarning,
     "A domain may refuse a spawn"},
    {DiagnosticCode::UnusedFlow, "unused-flow", kWarning, "A flow declaration is not needed"},
    {DiagnosticCode::Encoding, "encoding", kWarning, "The file is neither UTF-8 nor UTF-16"},
    {DiagnosticCode::HiddenCharacter, "hidden-character", kWarning,
     "A character changes how text is shown"},
    {DiagnosticCode::NotAtomic, "not-atomic", kError, "The body of an atomic may not end"},
    {DiagnosticCode::TimingLeak, "timing-leak", kWarning,
     "When a write happens depends on a secret"},
    {DiagnosticCode::DiscardedValue, "discarded-value", kWarning,
     "A value before a semicolon is thrown away"},
}};

}  // namespace

std::span<const CodeInfo> allCodes() { return kCodes; }

const CodeInfo& infoOf(DiagnosticCode code) { return kCodes.at(static_cast<std::size_t>(code)); }

std::optional<DiagnosticCode> codeNamed(std::string_view name) {
  for (const CodeInfo& info : kCodes) {
    if (info.name == name) return info.code;
  }
  return std::nullopt;
}

std::string Diagnostic::message() const {
  std::string text = title;
  if (!label.empty()) text += "\n" + label;
  for (const std::string& note : notes) text += "\nnote: " + note;
  if (!help.empty()) text += "\nhelp: " + help;
  return text;
}

std::vector<Related> Diagnostic::path() const {
  std::vector<Related> steps = related;
  std::erase_if(steps, [](const Related& each) { return each.role == RelatedRole::Context; });
  if (steps.empty()) return steps;
  const auto firstAfter = std::find_if(steps.begin(), steps.end(), [](const Related& each) {
    return each.role == RelatedRole::TowardsWrite || each.role == RelatedRole::Write;
  });
  const RelatedRole own =
      firstAfter == steps.end() ? RelatedRole::Write : RelatedRole::TowardsWrite;
  steps.insert(firstAfter, {location, label.empty() ? title : label, own});
  return steps;
}

}  // namespace dsec
