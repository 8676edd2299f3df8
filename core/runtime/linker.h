#pragma once

#include <map>
#include <tuple>

#include "core/admission/admission.h"
#include "core/runtime/code.h"
#include "core/runtime/scopes.h"

namespace dsec::runtime {

struct CompileOptions {
  const Annotations* annotations = nullptr;  ///< Null where contexts do not matter.
  bool tracksPolicy = false;                 ///< Otherwise a `flow` compiles to nothing.
};

/// Compiles what the threads and vars of the program of `root` can reach.
Program compile(const Workspace& workspace, FileId root, const CompileOptions& options, Heap& heap);

/// Numbers what functions refer to, and so finds the functions that remain to be compiled.
class Linker {
 public:
  Linker(const Workspace& workspace, const CompileOptions& options, Heap& heap)
      : workspace_(workspace), options_(options), heap_(heap) {}

  Program link(FileId root);

  FunctionId function(Function::Kind kind, DeclRef decl, ExprId expr, std::uint32_t arity = 0);
  SiteId site(DeclRef decl, ExprId expr);
  std::uint32_t constant(Value value);
  std::uint32_t textConstant(std::string_view text) { return constant(heap_.text(text)); }
  [[nodiscard]] std::uint32_t cellConstant(DeclRef var) const { return cells_.at(var); }
  std::uint32_t defIndex(DeclRef def);
  [[nodiscard]] Symbol resolve(DeclRef decl, UseId use) const;
  Scopes& scopesOf(DeclRef decl);

  [[nodiscard]] const Workspace& workspace() const { return workspace_; }
  [[nodiscard]] bool tracksPolicy() const { return options_.tracksPolicy; }
  Program& program() { return program_; }

 private:
  void declare(DeclRef ref);

  const Workspace& workspace_;
  CompileOptions options_;
  Heap& heap_;
  Program program_;
  std::map<std::tuple<Function::Kind, DeclRef, ExprId, std::uint32_t>, FunctionId> functions_;
  std::map<DeclRef, Scopes> scopes_;
  std::map<DeclRef, std::uint32_t> cells_;
  std::map<DeclRef, std::uint32_t> defs_;
  std::map<Symbol, DomainId> domains_;
};

}  // namespace dsec::runtime
