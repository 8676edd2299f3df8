#pragma once

#include <map>
#include <tuple>

#include "core/ir/free_names.h"
#include "core/runtime/bytecode.h"

namespace dsec::runtime {

struct CompileOptions {
  bool tracksPolicy = false;  ///< Otherwise a `flow` compiles to nothing.
  FileId library = kNone;
};

/// The cells of the vars, and the strings, are made in `heap`.
Bytecode compile(const ir::Program& program, const CompileOptions& options, Heap& heap);

/// Numbers what functions refer to, and so finds the functions that remain to be compiled.
class Linker {
 public:
  Linker(const ir::Program& program, const CompileOptions& options)
      : program_(program), options_(options), freeNames_(program) {}

  Bytecode link(Heap& heap);

  FunctionId function(Function::Kind kind, ir::NodeId node, std::uint32_t arity = 0);
  std::uint32_t constant(Value value);
  [[nodiscard]] static std::uint32_t cellConstant(std::uint32_t var) { return var; }
  [[nodiscard]] std::uint32_t stringConstant(std::uint32_t string) const {
    return static_cast<std::uint32_t>(program_.vars.size()) + string;
  }

  [[nodiscard]] const ir::Program& program() const { return program_; }
  [[nodiscard]] bool tracksPolicy() const { return options_.tracksPolicy; }
  [[nodiscard]] bool isInLibrary(DeclRef decl) const { return decl.file == options_.library; }
  Bytecode& bytecode() { return bytecode_; }

 private:
  const ir::Program& program_;
  CompileOptions options_;
  ir::FreeNames freeNames_;
  Bytecode bytecode_;
  std::map<std::tuple<Function::Kind, ir::NodeId, std::uint32_t>, FunctionId> functions_;
};

}  // namespace dsec::runtime
