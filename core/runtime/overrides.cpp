#include "core/runtime/overrides.h"

#include <fmt/format.h>

#include <optional>
#include <stdexcept>
#include <utility>

#include "core/ir/program_names.h"
#include "core/runtime/literal.h"

namespace dsec::runtime {
namespace {

std::pair<std::string_view, std::string_view> splitAssignment(std::string_view text,
                                                              std::string_view form) {
  const std::size_t sign = text.find('=');
  if (sign == std::string_view::npos) throw std::invalid_argument(fmt::format("write {}", form));
  const std::string_view name = text.substr(0, sign);
  return {name.substr(0, name.find_last_not_of(' ') + 1), text.substr(sign + 1)};
}

}  // namespace

void setVar(const Workspace& workspace, FileId root, std::string_view assignment,
            std::map<Symbol, Datum>& initial) {
  const auto [name, text] = splitAssignment(assignment, "VAR=VALUE, as in `count=3`");
  const Symbol var = ir::ProgramNames(workspace, root).var(name);
  initial[var] = readLiteral(workspace, var, text);
}

void allowDomain(Workspace& workspace, FileId root, std::string_view assignment,
                 std::map<Symbol, PolicyId>& allows) {
  const auto [name, text] = splitAssignment(assignment, "DOMAIN=POLICY, as in 'cloud={a < b}'");
  const Symbol domain = ir::ProgramNames(workspace, root).domain(name);
  // The policies that suit a domain are often declared beside it, where the root may not see them.
  std::optional<PolicyId> policy = workspace.parsePolicy(root, text);
  if (!policy) policy = workspace.parsePolicy(domain.owner.file, text);
  if (!policy) {
    throw std::invalid_argument(fmt::format(
        "`{}` is not a policy of this program; give a policy's name, `all`, or pairs of declared "
        "principals such as '{{a < b}}'",
        text));
  }
  if (workspace.decl(domain.owner).policy == kNone) {
    allows[domain] = *policy;
  } else {
    workspace.overrideAllows(domain, *policy);
  }
}

Symbol threadNamed(const Workspace& workspace, FileId root, std::string_view name) {
  return ir::ProgramNames(workspace, root).thread(name);
}

}  // namespace dsec::runtime
