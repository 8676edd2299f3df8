#pragma once

// Proposing a fix only reads the workspace and need not be right: `Trial` decides what is offered.

#include <string>
#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide::fixes {

/// Who comes to know what, where a leak is permitted.
struct Disclosure {
  std::string who;
  std::string what;
  bool operator==(const Disclosure&) const = default;
};

struct Candidate {
  enum class Standing : std::uint8_t {
    Certain,  ///< Needs no decision: preferred, and part of a fix-all.
    Likely,   ///< Preferred, unless a better one is.
    Choice,   ///< For the user to weigh.
    Weakens,  ///< Its title says who learns what.
    Releases  ///< Weakens too; the leaks that it turns out to permit complete its title.
  };

  std::string title;
  Standing standing = Standing::Choice;
  FileId file = kNone;
  std::vector<TextEdit> edits;  ///< In order, and apart.
};

/// Ways to make one fix, of which the first that works is offered.
using Proposal = std::vector<Candidate>;

/// A problem with the declaration that has it. Valid until the workspace changes.
struct Subject {
  Subject(const Workspace& workspace, const Problem& problem)
      : workspace(workspace), problem(problem), ref(problem.decl), decl(workspace.decl(ref)) {}

  [[nodiscard]] Range rangeOf(Span span) const { return workspace.locate(ref, span).range; }
  [[nodiscard]] TextEdit insertAt(std::uint32_t offset, std::string text) const {
    return {rangeOf({offset, offset}), std::move(text)};
  }

  const Workspace& workspace;
  const Problem& problem;
  DeclRef ref;
  const Decl& decl;
};

// The fixes of each kind of problem, the best first.

/// `leaks` starts with the subject's own. The others reach the same write, and only their levels
/// and policies are meaningful.
std::vector<Proposal> proposeForLeak(const Subject& subject,
                                     const std::vector<Problem::Leak>& leaks);
std::vector<Proposal> proposeFor(const Subject& subject, const Problem::Unconfined& facts);
std::vector<Proposal> proposeFor(const Subject& subject, const Problem::MissingFlow& facts);
std::vector<Proposal> proposeFor(const Subject& subject, const Problem::UnusedFlow& facts);
std::vector<Proposal> proposeFor(const Subject& subject, const Problem::UnknownName& facts);
std::vector<Proposal> proposeFor(const Subject& subject, const Problem::MissingDeref& facts);
std::vector<Proposal> proposeFor(const Subject& subject, const Problem::MissingArms& facts);

/// One write is reported once, however many secrets reach it. This edit permits the known `leaks`
/// as widely as it can, so that a check shows the next. It is never offered.
Candidate probeForLeaks(const Subject& subject, const std::vector<Problem::Leak>& leaks);

Disclosure disclosureOf(const Workspace& workspace, const Diagnostic& diagnostic,
                        const Problem::Leak& leak);

}  // namespace dsec::ide::fixes
