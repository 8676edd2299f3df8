#include "core/ir/whole_calls.h"

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

namespace dsec::ir {
namespace {

using LocalValues = std::map<std::pair<DeclRef, Name>, NodeId>;

/// What each `let name = …` binds.
LocalValues localValuesOf(const Program& program) {
  LocalValues values;
  for (const Node& node : program.nodes) {
    const bool isLet = node.form == Form::Match && node.patterns.size() == 1;
    if (isLet && node.patterns[0].kind == Pattern::Kind::Name) {
      values[{node.decl, node.patterns[0].name}] = node.parts[0];
    }
  }
  return values;
}

/// kNone unless `name` is a def, or a local that a `let` binds.
NodeId valueNamedBy(const Program& program, const LocalValues& locals, const Node& name) {
  if (name.form == Form::Def) return program.defs[name.target].body;
  const auto found = name.form == Form::Local ? locals.find({name.decl, name.name}) : locals.end();
  return found == locals.end() ? NodeId(kNone) : found->second;
}

/// 2 for `fun a -> fun b -> a`, and 0 for what is not a Fun.
std::uint32_t arityOf(const Program& program, NodeId id) {
  std::uint32_t arity = 0;
  for (; program[id].form == Form::Fun; id = program[id].parts[0]) ++arity;
  return arity;
}

}  // namespace

void markWholeCalls(Program& program) {
  struct Call {
    NodeId function = kNone;
    std::uint32_t missing = 0;  ///< Arguments.
  };
  const LocalValues locals = localValuesOf(program);
  std::vector<Call> calls(program.nodes.size());
  for (std::uint32_t id = 0; id < program.nodes.size(); ++id) {
    Node& node = program.nodes[id];
    if (node.form != Form::Apply) continue;
    Call call = calls[node.parts[0]];
    if (const NodeId value = valueNamedBy(program, locals, program[node.parts[0]]);
        value != kNone) {
      call = {value, arityOf(program, value)};
    }
    if (call.missing == 0) continue;
    calls[id] = {call.function, call.missing - 1};
    if (call.missing > 1) continue;
    node.callee = call.function;
    for (NodeId inner = node.parts[0]; program[inner].form == Form::Apply;
         inner = program[inner].parts[0]) {
      program.nodes[inner].isStep = false;
    }
  }
}

}  // namespace dsec::ir
