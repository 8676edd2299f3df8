#pragma once

#include <string>
#include <unordered_map>

#include "core/database/workspace.h"
#include "core/runtime/thread.h"

namespace dsec::runtime {

/// Puts the machine's numbers into the words of the source.
class Naming {
 public:
  Naming(const Workspace& workspace, FileId root, const ir::Program& program,
         const Bytecode& bytecode)
      : workspace_(workspace), root_(root), program_(program), bytecode_(bytecode) {}

  [[nodiscard]] const std::string& domain(DomainId id) const { return program_.domains[id].name; }
  [[nodiscard]] std::string thread(ThreadName name) const;
  [[nodiscard]] std::string cell(const Object& cell) const;
  /// Of the node at which the thread stands or, for one in the library, of the call that led there.
  [[nodiscard]] Location place(const Thread& thread, ir::NodeId node) const;
  /// For a thread that sleeps.
  [[nodiscard]] Wait wait(const Thread& thread) const;
  const std::string& policy(PolicyId id);

 private:
  const Workspace& workspace_;
  FileId root_;
  const ir::Program& program_;
  const Bytecode& bytecode_;
  std::unordered_map<PolicyId, std::string> policies_;
};

}  // namespace dsec::runtime
