#include "core/ir/free_names.h"

#include <algorithm>
#include <iterator>

namespace dsec::ir {

void addBoundNames(const Pattern& pattern, std::vector<Name>& names) {
  if (pattern.kind == Pattern::Kind::Name) names.push_back(pattern.name);
  for (const Pattern& part : pattern.parts) addBoundNames(part, names);
}

// No two binders share a name, so scopes need no tracking: what is bound anywhere is not free.
const std::vector<Name>& FreeNames::in(NodeId id) {
  if (const auto known = known_.find(id); known != known_.end()) return known->second;
  Occurrences found;
  collect(id, found);
  std::sort(found.used.begin(), found.used.end());
  std::sort(found.bound.begin(), found.bound.end());
  std::vector<Name>& free = known_[id];
  std::set_difference(found.used.begin(), std::unique(found.used.begin(), found.used.end()),
                      found.bound.begin(), found.bound.end(), std::back_inserter(free));
  return free;
}

void FreeNames::collect(NodeId id, Occurrences& found) {
  const Node& node = program_[id];
  if (node.form == Form::Local) {
    found.used.push_back(node.name);
  } else {
    if (node.name != kNone) found.bound.push_back(node.name);
    for (const Pattern& pattern : node.patterns) addBoundNames(pattern, found.bound);
  }
  for (const NodeId part : node.parts) {
    const Form form = program_[part].form;
    const bool isAskedFor = form == Form::Fun || form == Form::Spawn || node.form == Form::Local;
    if (isAskedFor || known_.contains(part)) {
      const std::vector<Name>& inner = in(part);
      found.used.insert(found.used.end(), inner.begin(), inner.end());
    } else {
      collect(part, found);
    }
  }
}

}  // namespace dsec::ir
