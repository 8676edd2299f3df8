#include "core/diagnostics/wording.h"

#include <fmt/format.h>

#include <map>

#include "core/diagnostics/story.h"
#include "core/text/utf8.h"

namespace dsec {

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

std::string nameOfSecret(const Workspace& workspace, FileId file, const Problem::Leak& leak) {
  const auto textOf = [&](DeclRef ref, ExprId expr) {
    return ticked(workspace.decl(ref).textOf(workspace.decl(ref).exprs[expr].span));
  };
  if (leak.readName.expr != kNone) return textOf(leak.readName.decl, leak.readName.expr);
  if (const auto [ref, expr] = leak.readAt; expr != kNone) {
    const ExprKind kind = workspace.decl(ref).exprs[expr].kind;
    if (kind == ExprKind::Allowed) return "the thread's position";
    if (kind == ExprKind::Apply) {
      return fmt::format("what {} reads", textOf(ref, calleeOf(workspace.decl(ref), expr)));
    }
  }
  return "data of level " + ticked(workspace.showLevel(file, leak.read));
}

}  // namespace dsec
