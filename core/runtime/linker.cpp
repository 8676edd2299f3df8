#include "core/runtime/linker.h"

#include <array>
#include <utility>

#include "core/runtime/function_compiler.h"

namespace dsec::runtime {

Program compile(const Workspace& workspace, FileId root, const CompileOptions& options,
                Heap& heap) {
  return Linker(workspace, options, heap).link(root);
}

Program Linker::link(FileId root) {
  program_.code = {{Op::Halt}, {Op::Stuck}};
  program_.registersInUse = {0, 0};
  program_.domains = workspace_.domains(root);
  for (const Symbol domain : program_.domains) domains_.emplace(domain, domains_.size());
  for (const FileId file : workspace_.program(root)) {
    for (const DeclId decl : workspace_.source(file).declarations()) declare({file, decl});
  }
  // The list grows as functions mention others.
  for (FunctionId next = 0; next < program_.functions.size(); ++next) compileFunction(*this, next);
  program_.defCount = static_cast<std::uint32_t>(defs_.size());
  return std::move(program_);
}

void Linker::declare(DeclRef ref) {
  const Decl& decl = workspace_.decl(ref);
  if (decl.kind == DeclKind::Var) {
    const Value cell = heap_.make(Object::Kind::Cell, std::array<Value, 2>{}, site(ref, kNone));
    cells_[ref] = constant(cell);
    program_.vars.push_back({{ref}, cell, function(Function::Kind::Recipe, ref, kNone)});
  } else if (decl.kind == DeclKind::Thread) {
    program_.threads.push_back({{ref},
                                domains_.at(resolve(ref, decl.domain)),
                                function(Function::Kind::Thread, ref, kNone)});
  }
}

FunctionId Linker::function(Function::Kind kind, DeclRef decl, ExprId expr, std::uint32_t arity) {
  const auto [entry, isNew] =
      functions_.try_emplace({kind, decl, expr, arity}, program_.functions.size());
  if (!isNew) return entry->second;
  Function added{.kind = kind, .decl = decl, .expr = expr, .arity = arity};
  if (expr != kNone) {
    Scopes& scopes = scopesOf(decl);
    const bool isRecipe = kind == Function::Kind::Recipe;
    added.captures = scopes.freeIn(isRecipe ? workspace_.decl(decl).children(expr)[0] : expr);
    added.self = scopes.selfOf(expr);
  }
  program_.functions.push_back(std::move(added));
  return entry->second;
}

SiteId Linker::site(DeclRef decl, ExprId expr) {
  Site added{.decl = decl, .expr = expr};
  if (expr != kNone) {
    const Expr& node = workspace_.decl(decl).exprs[expr];
    if (node.policy != kNone) added.policy = workspace_.policyOf(decl, node.policy).value();
    if (node.kind == ExprKind::Spawn) added.domain = domains_.at(resolve(decl, node.use));
  }
  program_.sites.push_back(added);
  return static_cast<SiteId>(program_.sites.size() - 1);
}

std::uint32_t Linker::constant(Value value) {
  program_.constants.push_back(value);
  return static_cast<std::uint32_t>(program_.constants.size() - 1);
}

std::uint32_t Linker::defIndex(DeclRef def) {
  return defs_.try_emplace(def, defs_.size()).first->second;
}

Symbol Linker::resolve(DeclRef decl, UseId use) const {
  return workspace_.resolve(decl.file, workspace_.decl(decl).nameOf(use)).value();
}

Scopes& Linker::scopesOf(DeclRef decl) {
  return scopes_.try_emplace(decl, workspace_.decl(decl), decl, options_.annotations).first->second;
}

}  // namespace dsec::runtime
