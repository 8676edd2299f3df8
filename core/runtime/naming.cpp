#include "core/runtime/naming.h"

#include <fmt/format.h>

namespace dsec::runtime {

std::string Naming::thread(ThreadName name) const {
  const std::string& ancestor = program_.threads[name.ancestor].name;
  return name.ordinal == 0 ? ancestor : fmt::format("{}#{}", ancestor, name.ordinal);
}

std::string Naming::cell(const Object& cell) const {
  if (isVar(cell)) return program_.vars[static_cast<std::size_t>(numberOf(cell))].name;
  return fmt::format("ref#{}", numberOf(cell));
}

Location Naming::place(const Thread& thread, ir::NodeId node) const {
  for (std::uint32_t base = thread.base;
       base > 0 && workspace_.isLibrary(program_[node].decl.file);) {
    const Value& link = thread.stack[base - 1];
    const auto call = bytecode_.sources.find(link.continuation.pc - 1);
    if (call != bytecode_.sources.end()) node = call->second;
    base -= link.distance;
  }
  return workspace_.locate(program_[node].decl, program_[node].span);
}

Wait Naming::wait(const Thread& thread) const {
  Wait wait{place(thread, bytecode_.sources.at(thread.pc))};
  for (const Object* awaited : thread.sleepsIn->cells) wait.cells.push_back(cell(*awaited));
  return wait;
}

const std::string& Naming::policy(PolicyId id) {
  const auto [entry, isNew] = policies_.try_emplace(id);
  if (isNew) entry->second = workspace_.showPolicy(root_, id);
  return entry->second;
}

}  // namespace dsec::runtime
