#include "core/runtime/linker.h"

#include <array>
#include <string>
#include <utility>

#include "core/runtime/function_compiler.h"

namespace dsec::runtime {

Bytecode compile(const ir::Program& program, const CompileOptions& options, Heap& heap) {
  return Linker(program, options).link(heap);
}

Bytecode Linker::link(Heap& heap) {
  bytecode_.instructions = {{Op::Halt}, {Op::Stuck}};
  bytecode_.registersInUse = {0, 0};
  for (std::uint32_t var = 0; var < program_.vars.size(); ++var) {
    constant(heap.make(Object::Kind::Cell, std::array{Value{}, Value::integer(var)}, kNone));
    bytecode_.initialValues.push_back(function(Function::Kind::Value, program_.vars[var].initial));
  }
  for (const std::string& string : program_.strings) constant(heap.text(string));
  for (const ir::Program::Thread& thread : program_.threads) {
    bytecode_.threadBodies.push_back(function(Function::Kind::Thread, thread.body));
  }
  // The list grows as functions mention others.
  for (FunctionId next = 0; next < bytecode_.functions.size(); ++next) compileFunction(*this, next);
  return std::move(bytecode_);
}

FunctionId Linker::function(Function::Kind kind, ir::NodeId node, std::uint32_t arity) {
  const auto [entry, isNew] =
      functions_.try_emplace({kind, node, arity}, bytecode_.functions.size());
  if (isNew) bytecode_.functions.push_back({kind, node, arity, freeNames_.in(node)});
  return entry->second;
}

std::uint32_t Linker::constant(Value value) {
  bytecode_.constants.push_back(value);
  return static_cast<std::uint32_t>(bytecode_.constants.size() - 1);
}

}  // namespace dsec::runtime
