#include "core/runtime/naming.h"

#include <fmt/format.h>

namespace dsec::runtime {

std::string Naming::thread(ThreadName name) const {
  const std::string& ancestor = program_.threads[name.ancestor].name;
  return name.ordinal == 0 ? ancestor : fmt::format("{}#{}", ancestor, name.ordinal);
}

std::string Naming::cell(const Object& cell) const {
  const auto number = static_cast<std::size_t>(cell.slots()[1].number);
  return cell.origin == kNone ? program_.vars[number].name : fmt::format("ref#{}", number);
}

Location Naming::place(ir::NodeId node) const {
  return workspace_.locate(program_[node].decl, program_[node].span);
}

const std::string& Naming::policy(PolicyId id) {
  const auto [entry, isNew] = policies_.try_emplace(id);
  if (isNew) entry->second = workspace_.showPolicy(root_, id);
  return entry->second;
}

}  // namespace dsec::runtime
