#pragma once

#include <map>
#include <string>
#include <string_view>

#include "core/database/workspace.h"

namespace dsec::ir {

/// Distinct names for the vars, domains and threads of a program, whose files may use one name
/// twice. The one that the root file sees keeps it; any other is `file.dsec:name`.
class ProgramNames {
 public:
  ProgramNames(const Workspace& workspace, FileId root);

  [[nodiscard]] const std::string& of(Symbol symbol) const { return names_.at(symbol); }

  // Each throws `std::invalid_argument`, with a message that lists the names that there are.
  [[nodiscard]] Symbol var(std::string_view name) const { return find(DeclKind::Var, "var", name); }
  [[nodiscard]] Symbol domain(std::string_view name) const {
    return find(DeclKind::Domain, "domain", name);
  }
  [[nodiscard]] Symbol thread(std::string_view name) const {
    return find(DeclKind::Thread, "thread", name);
  }

 private:
  [[nodiscard]] Symbol find(DeclKind kind, std::string_view noun, std::string_view wanted) const;

  const Workspace& workspace_;
  std::map<Symbol, std::string> names_;
};

}  // namespace dsec::ir
