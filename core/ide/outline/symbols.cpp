#include "core/ide/outline/symbols.h"

#include <algorithm>
#include <tuple>

#include "core/ide/as_written.h"
#include "core/ide/name_match.h"
#include "core/ide/stop_poll.h"
#include "core/syntax/tokens.h"

namespace dsec::ide {
namespace {

std::uint32_t declaredNameCount(const Decl& decl) {
  return decl.kind == DeclKind::Import || decl.name().empty()
             ? 0
             : static_cast<std::uint32_t>(decl.names.size());
}

/// In source order, and not yet nested.
std::vector<OutlineItem> localFunctionItems(const Workspace& workspace, DeclRef ref) {
  const Decl& decl = workspace.decl(ref);
  const std::vector<ExprId> binders = bindersOf(decl);
  std::vector<OutlineItem> items;
  for (PatternId id = 0; id < decl.patterns.size(); ++id) {
    const ExprId value = valueBoundTo(decl, binders[id], id);
    if (!isWrittenAsFunction(decl, value)) continue;
    const Span name = decl.patterns[id].span;
    const Expr& binder = decl.exprs[binders[id]];
    items.push_back(
        {.name = std::string(decl.textOf(name)),
         .detail = binder.pattern == id ? textBeforeEqual(decl, name.end) : "",
         .location = workspace.locate(ref, {binder.span.begin, decl.exprs[value].span.end}),
         .nameRange = workspace.locate(ref, name).range});
  }
  std::sort(items.begin(), items.end(), [](const OutlineItem& left, const OutlineItem& right) {
    return left.nameRange < right.nameRange;
  });
  return items;
}

void nestItemsUnder(OutlineItem& root, std::vector<OutlineItem> items) {
  std::vector<OutlineItem*> open{&root};
  for (OutlineItem& item : items) {
    while (open.size() > 1 && open.back()->location.range.end < item.location.range.end) {
      open.pop_back();
    }
    open.push_back(&open.back()->children.emplace_back(std::move(item)));
  }
}

}  // namespace

OutlineItem outlineOf(const Workspace& workspace, Symbol symbol) {
  const Decl& decl = workspace.decl(symbol.owner);
  const Span name = decl.names[symbol.index];
  OutlineItem item{.name = std::string(decl.textOf(name)),
                   .kind = decl.kind,
                   .nameRange = workspace.locate(symbol.owner, name).range,
                   .typeForm = decl.typeForm,
                   .isMember = decl.kind == DeclKind::Type && symbol.index > 0};
  Span whole{0, decl.span.end};
  // Editors find the symbol at the cursor by its range, so principals of one line share none.
  if (decl.kind == DeclKind::Principal && decl.names.size() > 1) whole = name;
  if (item.isMember) {
    whole = memberSpan(decl, symbol.index);
    item.detail = condensedText(decl, {nextCodeToken(decl.text, name.end).span.end, whole.end});
  } else if (decl.typeForm == TypeForm::Alias) {
    item.detail = writtenDetail(decl);
  }
  item.location = workspace.locate(symbol.owner, whole);
  return item;
}

std::vector<OutlineItem> documentSymbols(const Workspace& workspace, FileId file,
                                         const StopRequested& stop) {
  StopPoll mustStop(stop);
  std::vector<OutlineItem> items;
  for (const DeclId id : workspace.source(file).declarations()) {
    if (mustStop()) return {};
    const DeclRef ref{file, id};
    for (std::uint32_t index = 0; index < declaredNameCount(workspace.decl(ref)); ++index) {
      OutlineItem item = outlineOf(workspace, {ref, index});
      nestItemsUnder(item, localFunctionItems(workspace, ref));
      (item.isMember ? items.back().children : items).push_back(std::move(item));
    }
  }
  return items;
}

std::vector<OutlineItem> workspaceSymbols(const Workspace& workspace, std::string_view query,
                                          std::size_t limit, const StopRequested& stop) {
  StopPoll mustStop(stop);
  struct Hit {
    NameMatch match;
    std::string_view name;
    Symbol symbol;
  };
  std::vector<Hit> hits;
  for (FileId file = 0; file < workspace.fileCount(); ++file) {
    if (workspace.status(file) != FileSystem::Contents::Status::Ok) continue;
    if (workspace.isLibrary(file)) continue;
    const SourceFile& source = workspace.source(file);
    for (const DeclId id : source.declarations()) {
      if (mustStop()) return {};
      const Decl& decl = source.decl(id);
      for (std::uint32_t index = 0; index < declaredNameCount(decl); ++index) {
        const std::string_view name = decl.textOf(decl.names[index]);
        const NameMatch match = matchName(query, name);
        if (match != NameMatch::None) hits.push_back({match, name, {{file, id}, index}});
      }
    }
  }
  const auto place = [&](const Hit& hit) {
    const DeclRef owner = hit.symbol.owner;
    return std::tuple(std::string_view(workspace.path(owner.file)),
                      workspace.source(owner.file).startOf(owner.decl), hit.symbol.index);
  };
  const auto last = hits.begin() + static_cast<std::ptrdiff_t>(std::min(limit, hits.size()));
  std::partial_sort(hits.begin(), last, hits.end(), [&](const Hit& left, const Hit& right) {
    if (left.match != right.match) return left.match < right.match;
    if (left.name.size() != right.name.size()) return left.name.size() < right.name.size();
    return left.name != right.name ? left.name < right.name : place(left) < place(right);
  });
  std::vector<OutlineItem> items;
  for (auto hit = hits.begin(); hit != last; ++hit) {
    items.push_back(outlineOf(workspace, hit->symbol));
  }
  return items;
}

}  // namespace dsec::ide
