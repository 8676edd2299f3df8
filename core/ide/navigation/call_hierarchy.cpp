#include "core/ide/navigation/call_hierarchy.h"

#include <algorithm>
#include <map>

#include "core/ide/as_written.h"
#include "core/ide/navigation/mentions.h"

namespace dsec::ide {
namespace {

std::optional<Referent> codeNamedAt(const Workspace& workspace, FileId file, Position position) {
  const std::optional<Referent> referent = referentAt(workspace, file, position);
  if (!referent || referent->kind != Referent::Kind::TopLevel ||
      !declaresCode(workspace.decl(referent->symbol.owner).kind)) {
    return std::nullopt;
  }
  return referent;
}

/// A def that is more than a literal, or a var that holds functions.
bool mayHoldCode(const Decl& decl) {
  if (decl.kind == DeclKind::Def) {
    return decl.broken || !decl.uses.empty() || !decl.patterns.empty();
  }
  return decl.kind == DeclKind::Var &&
         std::any_of(decl.types.begin(), decl.types.end(),
                     [](const TypeExpr& type) { return type.kind == TypeExpr::Kind::Arrow; });
}

/// Gathers sites by the other end of the call, in the order in which those first appear.
class CallGrouper {
 public:
  explicit CallGrouper(const Workspace& workspace) : workspace_(workspace) {}

  void add(Symbol other, DeclRef caller, Span site) {
    const auto [entry, isNew] = indices_.try_emplace(other, calls_.size());
    if (isNew) calls_.push_back({outlineOf(workspace_, other)});
    calls_[entry->second].sites.push_back(workspace_.locate(caller, site).range);
  }

  std::vector<Calls> take() { return std::move(calls_); }

 private:
  const Workspace& workspace_;
  std::map<Symbol, std::size_t> indices_;
  std::vector<Calls> calls_;
};

}  // namespace

std::optional<OutlineItem> prepareCallHierarchy(const Workspace& workspace, FileId file,
                                                Position position) {
  const std::optional<Referent> referent = codeNamedAt(workspace, file, position);
  if (!referent) return std::nullopt;
  return outlineOf(workspace, referent->symbol);
}

std::vector<Calls> incomingCalls(const Workspace& workspace, FileId file, Position position,
                                 const StopRequested& stop) {
  const std::optional<Referent> referent = codeNamedAt(workspace, file, position);
  if (!referent) return {};
  CallGrouper callers(workspace);
  for (const Occurrence& occurrence : allOccurrences(workspace, *referent, stop)) {
    const Decl& caller = workspace.decl(occurrence.decl);
    if (occurrence.introduces || !declaresCode(caller.kind) || caller.names.empty()) continue;
    callers.add({occurrence.decl}, occurrence.decl, occurrence.mention.span);
  }
  return callers.take();
}

std::vector<Calls> outgoingCalls(const Workspace& workspace, FileId file, Position position) {
  const std::optional<Referent> referent = codeNamedAt(workspace, file, position);
  if (!referent) return {};
  const DeclRef caller = referent->symbol.owner;
  const Decl& decl = workspace.decl(caller);
  CallGrouper callees(workspace);
  for (const Mention& mention : mentionsIn(decl)) {
    if (mention.kind != Mention::Kind::Global || mention.access == Mention::Access::Write) continue;
    const std::optional<Symbol> callee = symbolOf(workspace, caller, mention);
    if (callee && mayHoldCode(workspace.decl(callee->owner))) {
      callees.add(*callee, caller, mention.span);
    }
  }
  return callees.take();
}

}  // namespace dsec::ide
