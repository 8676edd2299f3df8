// What is shown of the one item that the user has selected.

#include <fmt/format.h>

#include "core/diagnostics/show_type.h"
#include "core/ide/as_written.h"
#include "core/ide/completion/completion.h"
#include "core/ide/completion/unfinished_code.h"
#include "core/ide/cursor.h"
#include "core/query/inspection.h"

namespace dsec::ide {
namespace {

std::optional<CompletionDetails> detailsOfLocal(const Workspace& workspace,
                                                const UnfinishedCode& unfinished,
                                                std::string_view name) {
  const Continuation next(unfinished.before);
  if (next.expr == kNone) return std::nullopt;
  for (const PatternId local : localsInScope(*next.sketch, next.expr)) {
    if (next.sketch->textOf(next.sketch->patterns[local].span) != name) continue;
    const PatternId pattern = patternMatching(workspace.decl(unfinished.ref), *next.sketch, local);
    const auto type = pattern == kNone
                          ? std::nullopt
                          : Inspection(workspace, unfinished.ref).typeOfPattern(pattern);
    if (!type) return CompletionDetails();
    return CompletionDetails{
        fmt::format("{} : {}", name, showType(workspace, unfinished.ref.file, *type))};
  }
  return std::nullopt;
}

}  // namespace

std::optional<CompletionDetails> resolveCompletion(const Workspace& workspace, FileId file,
                                                   Position position, CompletionItem::Kind kind,
                                                   std::string_view label) {
  if (kind == CompletionItem::Kind::Local || kind == CompletionItem::Kind::Function) {
    auto details = detailsOfLocal(workspace, unfinishedCodeAt(workspace, file, position), label);
    if (details || kind == CompletionItem::Kind::Local) return details;
  }
  const std::optional<Symbol> symbol = workspace.resolve(
      file, label,
      kind == CompletionItem::Kind::DeclaredType ? Namespace::Types : Namespace::Values);
  if (!symbol) return std::nullopt;
  const Decl& decl = workspace.decl(symbol->owner);
  CompletionDetails details{.documentation = decl.doc};
  if (decl.kind == DeclKind::Principal) {
    details.detail = fmt::format("principal {}", label);
  } else if (!declaresCode(decl.kind)) {
    details.detail = condensedText(decl, decl.span);
  } else {
    const auto type = decl.kind == DeclKind::Def
                          ? Inspection(workspace, symbol->owner).typeOfDeclaration()
                          : std::nullopt;
    details.detail =
        type ? fmt::format("def {} : {}", label, showType(workspace, symbol->owner.file, *type))
             : textBeforeEqual(decl, decl.span.begin);
  }
  return details;
}

}  // namespace dsec::ide
