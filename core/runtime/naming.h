#pragma once

#include <string>
#include <unordered_map>

#include "core/ir/program_names.h"
#include "core/runtime/thread.h"

namespace dsec::runtime {

/// Puts the machine's numbers into the words of the source.
class Naming {
 public:
  Naming(const Workspace& workspace, FileId root, const Program& program)
      : workspace_(workspace), root_(root), program_(program), names_(workspace, root) {}

  [[nodiscard]] const std::string& symbol(Symbol symbol) const { return names_.of(symbol); }
  [[nodiscard]] const std::string& domain(DomainId id) const {
    return symbol(program_.domains[id]);
  }
  [[nodiscard]] std::string thread(ThreadName name) const;
  [[nodiscard]] std::string cell(const Object& cell) const;
  [[nodiscard]] Location site(SiteId id) const;
  const std::string& policy(PolicyId id);

 private:
  const Workspace& workspace_;
  FileId root_;
  const Program& program_;
  ir::ProgramNames names_;
  std::unordered_map<PolicyId, std::string> policies_;
};

}  // namespace dsec::runtime
