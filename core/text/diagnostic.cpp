#include "core/text/diagnostic.h"

#include <array>

namespace dsec {
namespace {

constexpr Severity kError = Severity::Error;
constexpr Severity kWarning = Severity::Warning;

// In the order of `Code`.
constexpr std::array<CodeInfo, 16> kCodes{{
    {Code::SyntaxError, "syntax-error", kError, "The text does not follow the grammar"},
    {Code::ImportError, "import-error", kError, "An import cannot be read, or forms a cycle"},
    {Code::UnknownName, "unknown-name", kError, "A name is not declared, or is of another kind"},
    {Code::DuplicateName, "duplicate-name", kError, "One name has two meanings"},
    {Code::TypeMismatch, "type-mismatch", kError, "Two types do not agree"},
    {Code::NotAValue, "not-a-value", kError, "A top-level declaration needs a value"},
    {Code::IncompleteMatch, "incomplete-match", kError, "Patterns miss a case"},
    {Code::EffectMismatch, "effect-mismatch", kError,
     "A function does more than its bound permits"},
    {Code::IllegalFlow, "illegal-flow", kError, "Information reaches those who may not read it"},
    {Code::MissingFlow, "missing-flow", kError, "A call requires a policy that is not in force"},
    {Code::UnconfinedFlow, "unconfined-flow", kError, "A domain does not allow a declared flow"},
    {Code::LimitExceeded, "limit-exceeded", kError, "Something is too large to be checked"},
    {Code::RefusedMigration, "refused-migration", kWarning, "A domain may refuse a spawn"},
    {Code::UnusedFlow, "unused-flow", kWarning, "A flow declaration is not needed"},
    {Code::Encoding, "encoding", kWarning, "The file is neither UTF-8 nor UTF-16"},
    {Code::HiddenCharacter, "hidden-character", kWarning, "A character changes how text is shown"},
}};

}  // namespace

std::span<const CodeInfo> allCodes() { return kCodes; }

const CodeInfo& infoOf(Code code) { return kCodes.at(static_cast<std::size_t>(code)); }

std::optional<Code> codeNamed(std::string_view name) {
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

}  // namespace dsec
