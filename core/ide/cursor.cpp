#include "core/ide/cursor.h"

#include <algorithm>
#include <unordered_set>

namespace dsec::ide {
namespace {

/// The index of the innermost node that touches `offset`. Of two with one span, the first.
template <typename Node>
std::uint32_t innermostAt(const std::vector<Node>& nodes, std::uint32_t offset) {
  std::uint32_t best = kNone;
  for (std::uint32_t index = 0; index < nodes.size(); ++index) {
    const Span span = nodes[index].span;
    if (!span.touches(offset)) continue;
    if (best == kNone || span.begin > nodes[best].span.begin ||
        (span.begin == nodes[best].span.begin && span.end < nodes[best].span.end)) {
      best = index;
    }
  }
  return best;
}

void findDeclaredName(Cursor& cursor) {
  const Decl& decl = *cursor.decl;
  if (decl.kind == DeclKind::Import) return;
  for (std::uint32_t index = 0; index < decl.names.size(); ++index) {
    if (decl.names[index].size() == 0 || !decl.names[index].touches(cursor.offset)) continue;
    cursor.name = decl.names[index];
    cursor.symbol = Symbol{cursor.ref, index};
  }
}

void findUsedName(const Workspace& workspace, Cursor& cursor) {
  const Decl& decl = *cursor.decl;
  cursor.use = innermostAt(decl.uses, cursor.offset);
  if (cursor.use == kNone) return;
  cursor.name = decl.uses[cursor.use].span;
  cursor.symbol = workspace.resolve(cursor.ref, cursor.use);
}

void findNameInCode(Cursor& cursor) {
  const Decl& decl = *cursor.decl;
  for (ExprId id = 0; id < decl.exprs.size(); ++id) {
    const Expr& expr = decl.exprs[id];
    if (!expr.span.touches(cursor.offset)) continue;
    const bool holdsTheUse = cursor.use != kNone && expr.use == cursor.use;
    if (expr.kind == ExprKind::Local || holdsTheUse) cursor.expr = id;
    if (expr.kind == ExprKind::Local) {
      cursor.name = expr.span;
      cursor.local = expr.pattern;
    }
  }
  for (PatternId id = 0; id < decl.patterns.size(); ++id) {
    const Pattern& pattern = decl.patterns[id];
    if (pattern.kind != Pattern::Kind::Name || !pattern.span.touches(cursor.offset)) continue;
    cursor.name = pattern.span;
    cursor.local = cursor.pattern = id;
  }
}

}  // namespace

Cursor cursorAt(const Workspace& workspace, FileId file, Position position) {
  const SourceFile::Place place = workspace.source(file).placeAt(position);
  const Decl& decl = workspace.source(file).decl(place.decl);
  Cursor cursor{.ref = {file, place.decl},
                .decl = &decl,
                .offset = place.offset,
                .expr = innermostAt(decl.exprs, place.offset),
                .pattern = innermostAt(decl.patterns, place.offset),
                .type = innermostAt(decl.types, place.offset),
                .level = innermostAt(decl.levels, place.offset),
                .policy = innermostAt(decl.policies, place.offset)};
  findDeclaredName(cursor);
  findUsedName(workspace, cursor);
  findNameInCode(cursor);
  return cursor;
}

std::vector<ExprId> parentsOf(const Decl& decl) {
  std::vector<ExprId> parents(decl.exprs.size(), kNone);
  for (ExprId id = 0; id < decl.exprs.size(); ++id) {
    for (const ExprId child : decl.children(id)) {
      if (child != kNone) parents[child] = id;
    }
  }
  return parents;
}

std::vector<PatternId> namesBoundBy(const Decl& decl, PatternId pattern) {
  std::vector<PatternId> names;
  std::vector<PatternId> pending{pattern};
  while (!pending.empty()) {
    const PatternId next = pending.back();
    pending.pop_back();
    if (next == kNone) continue;
    if (decl.patterns[next].kind == Pattern::Kind::Name) names.push_back(next);
    const auto parts = decl.linked(decl.patterns[next].parts);
    pending.insert(pending.end(), parts.rbegin(), parts.rend());
  }
  return names;
}

bool bindsIn(const Decl& decl, ExprId parent, ExprId child) {
  const Expr& expr = decl.exprs[parent];
  if (expr.pattern == kNone) return false;
  return expr.kind != ExprKind::Let || decl.children(parent).front() != child;
}

std::vector<PatternId> localsInScope(const Decl& decl, ExprId expr) {
  std::vector<PatternId> locals;
  if (expr == kNone) return locals;
  const std::vector<ExprId> parents = parentsOf(decl);
  std::unordered_set<std::string_view> seen;
  for (ExprId child = expr; parents[child] != kNone; child = parents[child]) {
    if (!bindsIn(decl, parents[child], child)) continue;
    for (const PatternId name : namesBoundBy(decl, decl.exprs[parents[child]].pattern)) {
      if (seen.insert(decl.textOf(decl.patterns[name].span)).second) locals.push_back(name);
    }
  }
  return locals;
}

}  // namespace dsec::ide
