#include "core/security/analysis.h"

#include "core/security/name_types.h"
#include "core/security/recursion.h"
#include "core/security/rules.h"

namespace dsec {
namespace {

/// In a group, an input's placeholder may reach every member, at a quadratic cost. Past this size
/// the members share placeholders, which is as safe and a little less precise.
constexpr std::size_t kLargestExactGroup = 64;

bool isRecursive(std::span<const Typing> group) {
  const Resolved& names = *group[0].names;
  for (UseId use = 0; use < names.decl().uses.size(); ++use) {
    if (names.peerOf(use) != kNone) return true;
  }
  return group.size() > 1;
}

}  // namespace

Analysis::Analysis(Catalogue& catalogue, const Shapes& shapes, std::span<const Typing> group,
                   const AnalysisOptions& options)
    : group(group),
      options(options),
      solver(catalogue, group,
             {options.isTracing, options.followsValues, options.weakened, options.detail,
              options.mayBeRepeated}),
      types(solver, shapes),
      findings(solver.node()),
      members(group.size()) {}

void Analysis::analyseDeclarations() {
  const bool recurs = isRecursive(group);
  endless_ = findEndlessRecursion(group);
  for (std::size_t index = 0; recurs && index < group.size(); ++index) {
    members[index].type = recursiveType(types, group[index], group[index].decl().body);
  }
  for (std::size_t index = 0; index < group.size(); ++index) {
    const TypeId type = applyRules(*this, index);
    if (recurs) {
      const GroupExprId body = group[index].firstSite + group[index].decl().body;
      types.convert(type, members[index].type, solver.siteIfTracing(body));
    } else {
      members[index].type = type;
    }
  }
  Outline::SharedInputs shared;
  for (std::size_t index = 0; index < group.size(); ++index) {
    if (group[index].decl().kind != DeclKind::Def) continue;
    outlines_.emplace_back(types, members[index].type, group[index].shape,
                           group.size() > kLargestExactGroup ? &shared : nullptr);
  }
  solver.connect(types.scope().obligations, findings, {Transfer::Kind::Findings});
  solver.solve();
}

void Analysis::analyseFragment(const Fragment& fragment, const FreeNames& free) {
  members[0].type = applyRulesToFragment(*this, fragment, free);
  solver.solve();
}

std::uint32_t Analysis::ownerOf(const Item& finding) const {
  const GroupExprId site = finding.bound != kNone ? finding.valueSite : finding.site;
  return site == kNone ? 0 : memberAt(group, site);
}

Scheme Analysis::summarise(TypeId type, ShapeId shape) {
  const Outline outline(types, type, shape);
  solver.solve();
  return outline.globalScheme(types);
}

}  // namespace dsec
