#include "cli/run_support.h"

#include <fmt/format.h>

#include <atomic>
#include <csignal>
#include <stdexcept>

#include "core/runtime/overrides.h"

namespace dsec::cli {
namespace {

std::atomic<bool>& wasInterrupted() {
  static constinit std::atomic<bool> flag = false;
  return flag;
}

}  // namespace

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

StopRequested stopOnInterrupt() {
  struct sigaction action {};
  action.sa_handler = [](int) { wasInterrupted() = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
  return [] { return wasInterrupted().load(); };
}

}  // namespace dsec::cli
