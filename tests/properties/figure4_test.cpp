// The first-order rules of the paper's Figure 4, as printed, against the checker.

#include <gtest/gtest.h>

#include <map>

#include "tests/properties/harness.h"

namespace dsec::test {
namespace {

/// The paper's concrete setting, with sets of principals as bits. Bit 0 is a principal that the
/// program does not declare, which keeps `public` open.
class Figure4 {
 public:
  explicit Figure4(const Project& project) : project_(project), workspace_(project.workspace) {}

  bool acceptsEveryThread() {
    for (const DeclId id : workspace_.source(project_.main).declarations()) {
      ref_ = {project_.main, id};
      const Decl& decl = workspace_.decl(ref_);
      if (decl.kind == DeclKind::Thread) type(decl.body, level(decl.level), {});
    }
    return accepted_;
  }

 private:
  using Level = unsigned;
  using Policy = std::vector<std::pair<Level, Level>>;
  static constexpr Level kBottom = 0xFF;
  static constexpr Level kTop = 0;

  struct Effect {
    Level r = kBottom;
    Level w = kTop;
    Level t = kBottom;
    Effect operator|(const Effect& other) const { return {r & other.r, w | other.w, t & other.t}; }
  };
  struct Typing {
    Effect s;
    Level cell = kBottom;  ///< The level in its type, if that is a reference type.
  };

  Level principal(PrincipalId id) {
    return id == kEveryone ? kBottom : bits_.try_emplace(id, 2U << bits_.size()).first->second;
  }
  Level members(LevelId id) {
    Level set = 0;
    for (const PrincipalId member : workspace_.lattice().membersOf(id)) set |= principal(member);
    return set;
  }
  Level level(LevelExprId id) {
    return id == kNone ? kBottom : members(*workspace_.levelOf(ref_, id));
  }

  Policy extended(Policy policy, PolicyExprId id) {
    for (const FlowPair pair : workspace_.lattice().pairsOf(*workspace_.policyOf(ref_, id))) {
      policy.emplace_back(principal(pair.from), principal(pair.to));
    }
    return policy;
  }

  static Level upwardClosure(const Policy& policy, Level set) {
    for (std::size_t round = 0; round < policy.size(); ++round) {
      for (const auto& [from, to] : policy) set |= (set & from) != 0 ? to : 0;
    }
    return set;
  }

  void require(const Policy& policy, std::initializer_list<Level> lower,
               std::initializer_list<Level> upper) {
    for (const Level low : lower) {
      for (const Level high : upper) accepted_ &= (high & ~upwardClosure(policy, low)) == 0;
    }
  }

  Typing type(ExprId id, Level j, const Policy& f) {
    const Decl& decl = workspace_.decl(ref_);
    const Expr& expr = decl.exprs[id];
    const std::span<const ExprId> parts = decl.children(id);
    const auto part = [&](std::size_t index) {
      return index < parts.size() ? type(parts[index], j, f) : Typing{};
    };
    switch (expr.kind) {
      case ExprKind::Unit:
      case ExprKind::Bool: return {};
      case ExprKind::Local: return {{}, cellLevels_[{ref_.decl, expr.pattern}]};
      case ExprKind::Global:
        return {
            {},
            members(*workspace_.levelOf(*workspace_.resolve(ref_.file, decl.nameOf(expr.use))))};
      case ExprKind::Sequence: {
        Typing rest = part(parts.size() - 1);
        for (std::size_t index = parts.size() - 1; index-- > 0;) {
          const Effect s = part(index).s;
          require(f, {s.t}, {rest.s.w});
          rest.s = s | rest.s;
        }
        return rest;
      }
      case ExprKind::Ref: {
        const Effect s = part(0).s;
        const Level l = level(expr.level);
        require(f, {s.r, s.t}, {l});
        return {s | Effect{kBottom, l, kBottom}, l};
      }
      case ExprKind::Assign: {
        const Typing m = part(0);
        const Typing n = part(1);
        require(f, {m.s.t}, {n.s.w});
        require(f, {m.s.r, n.s.r}, {m.cell});
        return {m.s | n.s | Effect{kBottom, m.cell, kBottom}};
      }
      case ExprKind::Deref: {
        const Typing m = part(0);
        return {m.s | Effect{m.cell, kTop, kBottom}};
      }
      case ExprKind::If: {
        const Effect s = part(0).s;
        const Typing yes = part(1);
        const Typing no = part(2);
        require(f, {s.r}, {yes.s.w, no.s.w});
        return {s | yes.s | no.s | Effect{kBottom, kTop, s.r}, yes.cell};
      }
      case ExprKind::Allowed: {
        const Typing yes = part(0);
        const Typing no = part(1);
        require(f, {j}, {yes.s.w, no.s.w});
        return {yes.s | no.s | Effect{j, kTop, j}, yes.cell};
      }
      case ExprKind::Flow: return type(parts[0], j, extended(f, expr.policy));
      case ExprKind::Spawn: {
        const Level l = level(expr.level);
        return {{kBottom, l | type(parts[0], l, {}).s.w, kBottom}};
      }
      // `let x = M in N` is `(fun x -> N) M`: the rules for abstraction and application.
      case ExprKind::Let: {
        const Typing argument = part(0);
        cellLevels_[{ref_.decl, expr.pattern}] = argument.cell;
        const Typing body = part(1);
        require(f, {argument.s.r}, {body.s.w});
        return {body.s | argument.s | Effect{kBottom, kTop, argument.s.r}, body.cell};
      }
      // `while C do B` calls a recursive `fun () -> if C then (B; loop ())`, at its least effect.
      case ExprKind::While: {
        const Effect condition = part(0).s;
        const Effect body = part(1).s;
        const Effect loop = condition | body | Effect{kBottom, kTop, condition.r};
        require(f, {body.t}, {loop.w});
        require(f, {condition.r}, {(body | loop).w});
        return {loop};
      }
      default: throw std::logic_error("not a first-order program");
    }
  }

  const Project& project_;
  const Workspace& workspace_;
  DeclRef ref_;
  std::map<PrincipalId, Level> bits_;
  std::map<std::pair<DeclId, PatternId>, Level> cellLevels_;
  bool accepted_ = true;
};

TEST(Figure4, WhatItAcceptsTheCheckerAccepts) {
  Tally tally;
  expectNoCounterexample(programCount(), {.firstOrder = true}, [&](const std::string& program) {
    const Project project(program);
    const Errors errors(project, Mechanism::Static);
    if (!errors.other.empty()) return errors.other;
    const bool paper = Figure4(project).acceptsEveryThread();
    tally.add("programs");
    tally.add("accepted by Figure 4", paper);
    tally.add("accepted by the checker alone", !paper && !errors.leak);
    return std::string(paper && errors.leak ? "Figure 4 accepts this; the checker does not" : "");
  });
  if (!hasFullTally()) return;
  tally.print();
  EXPECT_GT(tally.share("accepted by Figure 4", "programs"), 0.25);
  EXPECT_LT(tally.share("accepted by Figure 4", "programs"), 0.8);
}

TEST(Figure4, ItRejectsAReadThatIsDeclassifiedBeforeTheWrite) {
  const std::string start = "import \"prelude.dsec\"\nthread main at lax = ";
  EXPECT_TRUE(Figure4(Project(start + "flow Release in notice := !secret")).acceptsEveryThread());
  const Project early(start + "notice := flow Release in !secret");
  EXPECT_FALSE(Figure4(early).acceptsEveryThread());
  EXPECT_FALSE(Errors(early, Mechanism::Static).any());
}

}  // namespace
}  // namespace dsec::test
