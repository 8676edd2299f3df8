#include "core/ide/fixes/delay.h"

#include <algorithm>

#include "core/ide/cursor.h"

namespace dsec::ide::fixes {

const Problem::Leak* timingLeakOf(const Subject& subject) {
  const auto* leak = subject.factsOf<Problem::Leak>();
  return leak != nullptr && leak->kind == LeakKind::Termination ? leak : nullptr;
}

std::vector<ExprId> slowCodeOf(const Subject& subject, const Problem::Leak& leak) {
  std::vector<ExprId> code = leak.delayPath;
  if (leak.delayAt.expr != kNone && leak.delayAt.decl == subject.ref) {
    code.insert(code.begin(), leak.delayAt.expr);
  }
  return code;
}

std::optional<Statements> statementsOf(const Subject& subject, const Problem::Leak& leak) {
  const Decl& decl = subject.decl;
  const std::vector<ExprId> parents = parentsOf(decl);
  const auto holdsWrite = [&](ExprId statement) {
    return std::any_of(leak.writePath.begin(), leak.writePath.end(), [&](ExprId write) {
      return decl.exprs[statement].span.contains(decl.exprs[write].span);
    });
  };
  for (const ExprId code : slowCodeOf(subject, leak)) {
    for (ExprId inner = code; parents[inner] != kNone; inner = parents[inner]) {
      if (decl.exprs[parents[inner]].kind != ExprKind::Sequence) continue;
      const std::span<const ExprId> all = decl.children(parents[inner]);
      const auto slow = std::find(all.begin(), all.end(), inner);
      const auto write = std::find_if(slow + 1, all.end(), holdsWrite);
      if (write == all.end()) continue;
      return Statements{all, static_cast<std::size_t>(slow - all.begin()),
                        static_cast<std::size_t>(write - all.begin()), code};
    }
  }
  return std::nullopt;
}

}  // namespace dsec::ide::fixes
