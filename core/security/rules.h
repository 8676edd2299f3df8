#pragma once

#include "core/security/analysis.h"

namespace dsec {

/// Adds the inclusions and demands of one member to the analysis, and returns its type.
TypeId applyRules(Analysis& analysis, std::size_t member);
TypeId applyRulesToFragment(Analysis& analysis, const Fragment& fragment,
                            const Analysis::FreeNames& free);

}  // namespace dsec
