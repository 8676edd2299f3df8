// What to do about a leak: how to avoid it, and how to declare it where a domain would agree.

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "core/diagnostics/delays.h"
#include "core/diagnostics/leak.h"
#include "core/diagnostics/wording.h"

namespace dsec {
namespace {

class LeakHelp {
 public:
  LeakHelp(const Explainer& explainer, const TracedLeak& leak)
      : explainer_(explainer),
        workspace_(explainer.workspace),
        lattice_(explainer.lattice()),
        decl_(explainer.decl()),
        leak_(leak),
        facts_(leak.facts) {}

  [[nodiscard]] std::string write() const {
    const std::string around = waysAround();
    const std::string lead = around.empty() ? "" : around + "; ";
    if (facts_.remedy == kNoPolicy) return lead + "no `flow` can release what has level `{}`";

    const Place idle = facts_.idleFlow;
    const PolicyId policy =
        idle.expr == kNone ? facts_.remedy : explainer_.teller.flows().policyAt(idle).value();
    const std::string name = explainer_.policyText(policy);
    const std::string flow = ticked("flow " + name + " in") + " " + placeForFlow();
    const Consent consent = consentTo(policy, name);
    if (consent.isRefused) {
      return fmt::format("{}; to release it would take {}{}", around.empty() ? raising() : around,
                         flow, consent.words);
    }
    if (idle.expr != kNone && !leak_.isIdleFlowNeeded) {
      return fmt::format("move the `flow`: put {}{}{}", flow, consent.words,
                         around.empty() ? "" : "; or " + around);
    }
    const bool canRequire =
        decl_.kind == DeclKind::Def && leak_.releasable != kNone && !facts_.domain;
    return fmt::format(
        "{}if this is intended, put {}{}{}", lead, flow,
        canRequire ? ", or leave that to the callers with " + ticked("requires " + name) : "",
        consent.words);
  }

 private:
  /// What the domains say to a `flow` at the read.
  struct Consent {
    std::string words;  ///< To follow the proposal; empty where an error leaves it unknown.
    bool isRefused = false;
  };

  [[nodiscard]] Consent consentTo(PolicyId policy, const std::string& name) const {
    const PolicyId asked = askedAroundRead();
    if (lattice_.covers(asked, policy)) return {};
    const std::string it = lattice_.showPolicy(policy) == name ? "that" : name;
    if (!facts_.domain) return consentOfAll(policy, asked, it);
    const std::string_view domain = workspace_.nameOf(*facts_.domain);
    if (const auto allows = workspace_.policyOf(*facts_.domain)) {
      if (lattice_.covers(lattice_.unite(*allows, asked), policy)) {
        return {fmt::format("; domain {} allows {}", domain, it)};
      }
      return {fmt::format(", but domain {} does not allow that", domain), true};
    }
    if (!hasNoAllows(*facts_.domain)) return {};
    return {fmt::format(", after asking domain {} with {}", domain,
                        ticked("allowed " + name + " then"))};
  }

  /// For a def, which may run anywhere.
  [[nodiscard]] Consent consentOfAll(PolicyId policy, PolicyId asked, const std::string& it) const {
    const std::vector<Symbol> domains = workspace_.domains(explainer_.ref.file);
    std::vector<std::string> willing;
    bool areAllKnown = true;
    for (const Symbol domain : domains) {
      const auto allows = workspace_.policyOf(domain);
      if (!allows && !hasNoAllows(domain)) return {};
      areAllKnown = areAllKnown && allows;
      if (allows && lattice_.covers(lattice_.unite(*allows, asked), policy)) {
        willing.emplace_back(workspace_.nameOf(domain));
      }
    }
    if (domains.empty()) return {};
    if (willing.empty()) {
      return {
          areAllKnown ? ", but no domain allows that" : ", but no domain is known to allow that",
          true};
    }
    const bool isOne = willing.size() == 1;
    return {fmt::format("; {}domain{} {} allow{} {}",
                        areAllKnown && willing.size() < domains.size() ? "only " : "",
                        isOne ? "" : "s", listed(willing), isOne ? "s" : "", it)};
  }

  /// Its policy is left to run time, and not merely hidden by an error.
  [[nodiscard]] bool hasNoAllows(Symbol domain) const {
    const Decl& decl = workspace_.decl(domain.owner);
    return decl.policy == kNone && !decl.broken;
  }

  /// What the `allowed` tests around the read have established.
  [[nodiscard]] PolicyId askedAroundRead() const {
    PolicyId asked = kNoPolicy;
    for (ExprId id = leak_.releasable; id != kNone;) {
      id = explainer_.teller.enclosing({explainer_.ref, id},
                                       {ExprKind::Allowed, ExprKind::Spawn, ExprKind::Fun});
      if (id == kNone || decl_.exprs[id].kind != ExprKind::Allowed) break;
      if (!decl_.exprs[decl_.children(id)[0]].span.contains(decl_.exprs[leak_.releasable].span)) {
        continue;
      }
      asked = lattice_.unite(
          asked, explainer_.teller.flows().policyAt({explainer_.ref, id}).value_or(kNoPolicy));
    }
    return asked;
  }

  [[nodiscard]] std::string placeForFlow() const {
    if (leak_.releasable == kNone) return "around the read";
    const Expr& step = decl_.exprs[leak_.releasable];
    if (facts_.guard != kNone && decl_.exprs[facts_.guard].span.contains(step.span)) {
      const ExprKind guard = decl_.exprs[facts_.guard].kind;
      if (guard == ExprKind::Assign) return "before the assignment";
      if (guard == ExprKind::If || guard == ExprKind::While || guard == ExprKind::Match) {
        return "before the " + nameOfConstruct(workspace_, {explainer_.ref, facts_.guard});
      }
    }
    if (step.kind == ExprKind::Allowed) return "before the `allowed`";
    if (step.kind != ExprKind::Apply) return "around the read";
    return "around " + nameOfCall(workspace_, {explainer_.ref, leak_.releasable});
  }

  [[nodiscard]] std::string raising() const {
    return fmt::format("write to a cell that only {} can read",
                       showReaders(lattice_, leak_.readers));
  }

  /// The test; or else this declaration's call of it, which covers any other test on the way too.
  [[nodiscard]] Place slowCode() const {
    const Place test = facts_.delayAt;
    if (test.expr != kNone && test.decl == explainer_.ref) return test;
    const Place call{explainer_.ref, facts_.delayPath.empty() ? kNone : facts_.delayPath.front()};
    if (test.expr == kNone || workspace_.isLibrary(test.decl.file)) return call;
    const bool isCallBetter =
        call.expr != kNone && (endingOf(workspace_, call) != Ending::NotSure ||
                               endingOf(workspace_, test) == Ending::NotSure);
    return isCallBetter ? call : test;
  }

  [[nodiscard]] std::string waysAroundDelay() const {
    const Place slow = slowCode();
    if (slow.expr == kNone) return "write first";
    const ExprKind kind = explainer_.teller.exprOf(slow).kind;
    if (kind == ExprKind::Spawn) return "write first";
    std::string what = nameOfCode(workspace_, slow);
    if (slow.decl != explainer_.ref) what += " in " + ticked(workspace_.decl(slow.decl).name());
    const char* otherwise = "into a `spawn`, which nobody waits for, or write first";
    const Ending ending = endingOf(workspace_, slow);
    if (ending == Ending::NotSure) return fmt::format("move {} {}", what, otherwise);
    return fmt::format("make {} one step with `atomic (…)`{}, or move it {}", what,
                       ending == Ending::Sure ? "" : " if it is sure to end", otherwise);
  }

  [[nodiscard]] std::string waysAround() const {
    switch (facts_.kind) {
      case LeakKind::Termination: return waysAroundDelay();
      case LeakKind::Migration:
        return "hide the new thread with " +
               ticked("spawn at … @ " + explainer_.levelText(leak_.readers));
      case LeakKind::Position: return "give the thread a public position";
      case LeakKind::Direct:
      case LeakKind::Control: break;
    }
    return "";
  }

  const Explainer& explainer_;
  const Workspace& workspace_;
  Lattice& lattice_;
  const Decl& decl_;
  const TracedLeak& leak_;
  const Problem::Leak& facts_;
};

}  // namespace

std::string helpFor(const Explainer& explainer, const TracedLeak& leak) {
  return LeakHelp(explainer, leak).write();
}

}  // namespace dsec
