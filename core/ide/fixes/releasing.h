#pragma once

// What the fixes that put a policy in force have in common.

#include <optional>
#include <string>
#include <vector>

#include "core/ide/fixes/action.h"

namespace dsec::ide::fixes {

/// What to put in force, and around what, to mend a leak or a missing flow.
struct Release {
  std::vector<PolicyId> policies;  ///< Any one of them may do; the best first.
  std::vector<ExprId> path;        ///< The read or the call, then the calls that lead to it.
  Candidate::Standing standing = Candidate::Standing::Weakens;
  std::string outcome;  ///< Ends the title.
};

std::optional<Release> releaseFor(const Subject& subject);

/// One write is reported once, however many secrets reach it. This edit permits the subject's leaks
/// as widely as it can, so that a check shows the next. It is never offered.
Candidate probeForLeaks(const Subject& subject);

/// Who comes to know what, where a leak is permitted.
struct Disclosure {
  std::string who;
  std::string what;
  bool operator==(const Disclosure&) const = default;
};

Disclosure disclosureOf(const Workspace& workspace, FileId file, const Problem::Leak& leak);

}  // namespace dsec::ide::fixes
