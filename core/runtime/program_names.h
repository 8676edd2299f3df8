#pragma once

#include <map>
#include <string>

#include "core/database/workspace.h"

namespace dsec::runtime {

/// Distinct names for the vars, domains and threads of a program, whose files may use one name
/// twice. The one that the root file sees keeps it; any other is `file.dsec:name`.
class ProgramNames {
 public:
  ProgramNames(const Workspace& workspace, FileId root);

  [[nodiscard]] const std::string& of(Symbol symbol) const { return names_.at(symbol); }
  [[nodiscard]] const std::map<Symbol, std::string>& all() const { return names_; }

 private:
  std::map<Symbol, std::string> names_;
};

}  // namespace dsec::runtime
