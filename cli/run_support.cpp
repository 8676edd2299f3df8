#include "cli/run_support.h"

#include <fmt/format.h>

#include <stdexcept>

#include "core/runtime/overrides.h"

namespace dsec::cli {

void AllowOption::declare(Options& options) {
  options.repeated("--allow", "DOMAIN=POLICY", given_, "Set what a domain allows");
}

std::map<Symbol, PolicyId> AllowOption::apply(Session& session, const Root& root) const {
  std::map<Symbol, PolicyId> allows;
  Workspace& workspace = session.workspace();
  for (const std::string& each : given_) {
    blameOption("--allow", each, [&] { runtime::allowDomain(workspace, root.file, each, allows); });
    workspace.update(root.file);
  }
  return allows;
}

void blameOption(std::string_view option, std::string_view value,
                 const std::function<void()>& use) {
  try {
    use();
  } catch (const std::invalid_argument& error) {
    throw UsageError(fmt::format("{} {}: {}", option, value, error.what()));
  }
}

}  // namespace dsec::cli
