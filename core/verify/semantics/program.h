#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "core/admission/admission.h"
#include "core/ir/free_names.h"
#include "core/ir/program.h"
#include "core/verify/semantics/terms.h"

namespace dsec::verify {

using DomainId = std::uint32_t;
using DeclaredThread = ir::Program::Thread;

/// A set of bits. A thread has a node's marks while it evaluates the node, in the functions that it
/// calls and the threads that it spawns too.
using Marks = std::uint32_t;

struct ProgramOptions {
  Mechanism mechanism = Mechanism::Static;
  std::optional<Symbol> thread;       ///< Keeps this thread alone.
  std::map<Symbol, PolicyId> allows;  ///< For domains that are declared without `allows`.
};

/// The code to verify, with the tables that all parts of the semantics share.
struct Program {
  /// The program of `file` has no errors other than those of the security rules.
  Program(const Workspace& checked, FileId file, const ProgramOptions& options);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  [[nodiscard]] Lattice& lattice() const { return workspace.lattice(); }
  [[nodiscard]] LevelId levelOf(Term cell) const;
  /// The value of a literal or a var; kNone for any other node.
  Term constantOf(const ir::Node& node);
  Term string(std::uint32_t number) { return terms.string(code.strings[number]); }

  const Workspace& workspace;
  FileId root;
  Mechanism mechanism;
  std::unique_ptr<Annotations> annotations;  ///< Null under `static`, or if they are too large.
  /// Made-up functions are added during a search, which moves the nodes. They have no `expr`.
  ir::Program code;
  mutable ir::FreeNames freeNames;
  std::vector<PolicyId> allows;       ///< By domain.
  std::map<ir::NodeId, Marks> marks;  ///< To be set before any thread starts.
  Terms terms;
};

}  // namespace dsec::verify
