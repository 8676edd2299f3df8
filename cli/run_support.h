#pragma once

// What the commands that execute a program have in common.

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "cli/command.h"
#include "cli/session.h"
#include "host/terminal.h"

namespace dsec::cli {

using host::stopOnInterrupt;

/// `--allow DOMAIN=POLICY`.
class AllowOption {
 public:
  void declare(Options& options);
  /// Replaces each written `allows` and checks again. Returns the policies of the other domains.
  std::map<Symbol, PolicyId> apply(Session& session, const Root& root) const;

 private:
  std::vector<std::string> given_;
};

/// Turns a `std::invalid_argument` from `use` into a `UsageError` that quotes the option.
void blameOption(std::string_view option, std::string_view value, const std::function<void()>& use);

}  // namespace dsec::cli
