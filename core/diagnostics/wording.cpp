#include "core/diagnostics/wording.h"

#include <fmt/format.h>

#include <map>
#include <optional>

#include "core/diagnostics/story.h"
#include "core/syntax/tokens.h"
#include "core/text/utf8.h"

namespace dsec {
namespace {

/// The function of a call, if it is written as `f`, `!hook` or `account.check`.
std::optional<Place> namedCalleeOf(const Workspace& workspace, Place call) {
  const Decl& decl = workspace.decl(call.decl);
  const ExprId callee = calleeOf(decl, call.expr);
  ExprId name = callee;
  while (decl.exprs[name].kind == ExprKind::Deref || decl.exprs[name].kind == ExprKind::Field) {
    name = decl.children(name)[0];
  }
  const ExprKind kind = decl.exprs[name].kind;
  if (kind != ExprKind::Local && kind != ExprKind::Global) return std::nullopt;
  return Place{call.decl, callee};
}

}  // namespace

std::string clipped(std::string_view text, std::size_t bytes) {
  if (text.size() <= bytes) return std::string(text);
  while (bytes > 0 && isContinuationByte(text[bytes])) --bytes;
  return std::string(text.substr(0, bytes)) + "…";
}

std::string showReaders(const Lattice& lattice, LevelId level) {
  if (level == kPublic) return "everyone";
  if (level == kNobody) return "nobody";
  std::vector<std::string> names;
  for (const PrincipalId each : lattice.membersByName(level)) names.push_back(lattice.nameOf(each));
  return listed(names);
}

std::string showReleases(const Lattice& lattice, PolicyId policy) {
  std::map<std::string, std::vector<std::string>> learnersOf;
  for (const auto [from, to] : lattice.pairsByName(policy)) {
    if (from == kEveryone) return "everyone may learn what anyone may read";
    learnersOf[lattice.nameOf(from)].push_back(to == kEveryone ? "everyone" : lattice.nameOf(to));
  }
  std::map<std::string, std::vector<std::string>> sourcesOf;
  for (const auto& [source, learners] : learnersOf) sourcesOf[listed(learners)].push_back(source);

  constexpr std::size_t kMostClauses = 3;
  std::string text;
  std::size_t clauses = 0;
  for (const auto& [learners, sources] : sourcesOf) {
    if (++clauses > kMostClauses) return text + "; and more";
    text += fmt::format("{}{} may learn what {} may read", text.empty() ? "" : "; ", learners,
                        listed(sources, "or"));
  }
  return text.empty() ? "nobody learns anything" : text;
}

std::string codeAt(const Workspace& workspace, Place code) {
  const Decl& decl = workspace.decl(code.decl);
  return ticked(decl.textOf(decl.exprs[code.expr].span));
}

std::string nameOfConstruct(const Workspace& workspace, Place construct) {
  const Decl& decl = workspace.decl(construct.decl);
  const Expr& expr = decl.exprs[construct.expr];
  if (expr.kind == ExprKind::Apply) return "call";
  return ticked(nextCodeToken(decl.text, expr.head.begin).textIn(decl.text));
}

std::string nameOfCallee(const Workspace& workspace, Place call) {
  const std::optional<Place> callee = namedCalleeOf(workspace, call);
  return callee ? codeAt(workspace, *callee) : "this function";
}

std::string nameOfCall(const Workspace& workspace, Place call) {
  const std::optional<Place> callee = namedCalleeOf(workspace, call);
  return callee ? "the call of " + codeAt(workspace, *callee) : "the call";
}

std::string nameOfCode(const Workspace& workspace, Place code) {
  return workspace.decl(code.decl).exprs[code.expr].kind == ExprKind::Apply
             ? nameOfCall(workspace, code)
             : "the " + nameOfConstruct(workspace, code);
}

std::string nameOfSecret(const Workspace& workspace, FileId file, const Problem::Leak& leak) {
  if (leak.readName.expr != kNone) return codeAt(workspace, leak.readName);
  if (const auto [ref, expr] = leak.readAt; expr != kNone) {
    const ExprKind kind = workspace.decl(ref).exprs[expr].kind;
    if (kind == ExprKind::Allowed) return "the thread's position";
    if (kind == ExprKind::Apply) {
      return fmt::format("what {} reads", nameOfCallee(workspace, leak.readAt));
    }
  }
  return "data of level " + ticked(workspace.showLevel(file, leak.read));
}

}  // namespace dsec
