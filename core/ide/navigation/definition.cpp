#include "core/ide/navigation/definition.h"

#include "core/ide/as_written.h"
#include "core/ide/navigation/mentions.h"

namespace dsec::ide {
namespace {

std::optional<Definition> definitionOfImport(const Workspace& workspace, DeclRef import) {
  const std::optional<FileId> target = workspace.importedBy(import);
  if (!target || workspace.status(*target) != FileSystem::Contents::Status::Ok) return std::nullopt;
  return Definition{.origin = workspace.locate(import, workspace.decl(import).names.front()).range,
                    .target = {*target, {}}};
}

/// From `let` to the end of the value; the name alone where it has no value of its own.
Span wholeBinding(const Decl& decl, PatternId name) {
  const ExprId binder = bindersOf(decl)[name];
  const ExprId value = valueBoundTo(decl, binder, name);
  if (value == kNone) return decl.patterns[name].span;
  return {decl.exprs[binder].span.begin, decl.exprs[value].span.end};
}

}  // namespace

std::optional<Definition> definition(const Workspace& workspace, FileId file, Position position) {
  if (const std::optional<DeclRef> import = importAt(workspace, file, position)) {
    return definitionOfImport(workspace, *import);
  }
  const std::optional<Referent> referent = referentAt(workspace, file, position);
  if (!referent) return std::nullopt;
  const auto found = [&](DeclRef owner, Span whole, Span name) {
    return Definition{workspace.locate(referent->asked, referent->span).range,
                      workspace.locate(owner, whole), workspace.locate(owner, name).range};
  };
  const auto foundSymbol = [&](Symbol symbol) {
    const Decl& owner = workspace.decl(symbol.owner);
    return found(symbol.owner, owner.span, owner.names[symbol.index]);
  };
  switch (referent->kind) {
    case Referent::Kind::TopLevel: return foundSymbol(referent->symbol);
    case Referent::Kind::Local: {
      const Decl& decl = workspace.decl(referent->asked);
      // In the pattern `{owner}` the local is right there, so it is the field that is wanted.
      for (UseId use = 0; use < decl.uses.size(); ++use) {
        if (decl.uses[use].span != referent->span) continue;
        if (const auto field = workspace.resolve(referent->asked, use)) return foundSymbol(*field);
      }
      return found(referent->asked, wholeBinding(decl, referent->local),
                   decl.patterns[referent->local].span);
    }
    case Referent::Kind::TypeVariable: {
      const Span first = nearbyOccurrences(workspace, *referent).front().mention.span;
      return found(referent->asked, first, first);
    }
    case Referent::Kind::Unknown: break;
  }
  return std::nullopt;
}

}  // namespace dsec::ide
