#include "core/security/recursion.h"

#include <algorithm>
#include <optional>
#include <unordered_map>

#include "core/names/components.h"

namespace dsec {
namespace {

/// How a value compares with one of the parameters of the function around it.
struct SizeRelation {
  PatternId parameter = kNone;  ///< A parameter, or a component of one that is a tuple.
  bool isSmaller = false;
};

/// A mention of a recursive name inside a function of its cycle.
struct RecursiveCall {
  std::uint32_t caller;
  std::uint32_t callee;
  GroupExprId name;
  /// For each parameter of the callee that is given a value of known size.
  std::vector<std::pair<PatternId, SizeRelation>> arguments;
};

/// Which names of one declaration are parameters, or parts of them.
class SizeRelations {
 public:
  explicit SizeRelations(const Decl& decl)
      : decl_(decl), ofName_(decl.patterns.size()), appliedIn_(decl.exprs.size(), kNone) {
    // From the last to the first, which meets each binder before the code that it binds for.
    for (auto id = static_cast<ExprId>(decl.exprs.size()); id-- > 0;) {
      const Expr& expr = decl.exprs[id];
      const auto parts = decl.children(id);
      if (expr.kind == ExprKind::Apply) appliedIn_[parts[0]] = id;
      if (expr.kind == ExprKind::Fun) {
        forEachComponent(decl, expr.pattern, kNone,
                         [&](PatternId each, ExprId) { bind(each, {each}); });
      }
      if (expr.kind == ExprKind::Let) bindTo(expr.pattern, parts[0]);
      if (expr.kind != ExprKind::Match) continue;
      for (const ExprId arm : parts.subspan(1)) bindTo(decl.exprs[arm].pattern, parts[0]);
    }
  }

  /// `name`, with its arguments, as a call of the function `fun` of `target`.
  void describe(ExprId name, const Decl& target, ExprId fun, RecursiveCall& call) const {
    for (ExprId apply = appliedIn_[name]; apply != kNone; apply = appliedIn_[apply]) {
      fun = bare(target, fun);
      if (target.exprs[fun].kind != ExprKind::Fun) return;
      forEachComponent(target, target.exprs[fun].pattern, decl_.children(apply)[1],
                       [&](PatternId parameter, ExprId argument) {
                         const SizeRelation size = of(argument);
                         if (size.parameter != kNone) call.arguments.emplace_back(parameter, size);
                       });
      fun = target.children(fun)[0];
    }
  }

 private:
  static ExprId bare(const Decl& decl, ExprId id) {
    while (id != kNone && decl.exprs[id].kind == ExprKind::Annotated) id = decl.children(id)[0];
    return id;
  }

  /// Pairs the components of a tuple pattern with those of `value`, or with kNone if it shows none.
  template <typename Visit>
  void forEachComponent(const Decl& owner, PatternId id, ExprId value, const Visit& visit) const {
    const Pattern& pattern = owner.patterns[id];
    const auto parts = owner.linked(pattern.parts);
    if (pattern.kind == Pattern::Kind::Annotated)
      return forEachComponent(owner, parts[0], value, visit);
    if (pattern.kind != Pattern::Kind::Tuple) return visit(id, value);
    value = bare(decl_, value);
    const bool isTuple = value != kNone && decl_.exprs[value].kind == ExprKind::Tuple;
    for (std::size_t index = 0; index < parts.size(); ++index) {
      forEachComponent(owner, parts[index], isTuple ? decl_.children(value)[index] : kNone, visit);
    }
  }

  [[nodiscard]] SizeRelation of(ExprId id) const {
    id = bare(decl_, id);
    if (id == kNone) return {};
    const Expr& expr = decl_.exprs[id];
    if (expr.kind == ExprKind::Field) return {of(decl_.children(id)[0]).parameter, true};
    return expr.kind == ExprKind::Local ? ofName_[expr.pattern] : SizeRelation();
  }

  void bind(PatternId id, SizeRelation size) {
    const Pattern& pattern = decl_.patterns[id];
    ofName_[id] = size;
    size.isSmaller |= pattern.kind != Pattern::Kind::Annotated;
    for (const PatternId part : decl_.linked(pattern.parts)) bind(part, size);
  }

  void bindTo(PatternId pattern, ExprId value) {
    value = bare(decl_, value);
    const auto parts = decl_.linked(decl_.patterns[pattern].parts);
    if (decl_.exprs[value].kind != ExprKind::Tuple ||
        decl_.patterns[pattern].kind != Pattern::Kind::Tuple) {
      return bind(pattern, of(value));
    }
    for (std::size_t index = 0; index < parts.size(); ++index) {
      bindTo(parts[index], decl_.children(value)[index]);
    }
  }

  const Decl& decl_;
  std::vector<SizeRelation> ofName_;
  std::vector<ExprId> appliedIn_;
};

using RecursiveCalls = std::vector<const RecursiveCall*>;

/// Follows one parameter backwards through `cycles`, whose functions all reach each other. If it
/// never grows, gives the calls that leave it as it is; otherwise all of them.
RecursiveCalls callsThatKeep(const RecursiveCalls& cycles, PatternId start) {
  std::unordered_map<std::uint32_t, RecursiveCalls> into;
  for (const RecursiveCall* call : cycles) into[call->callee].push_back(call);
  std::unordered_map<std::uint32_t, PatternId> followed{{cycles[0]->callee, start}};
  RecursiveCalls keeping;
  for (std::vector pending{cycles[0]->callee}; !pending.empty();) {
    const std::uint32_t callee = pending.back();
    pending.pop_back();
    for (const RecursiveCall* call : into[callee]) {
      const auto given =
          std::find_if(call->arguments.begin(), call->arguments.end(),
                       [&](const auto& each) { return each.first == followed[callee]; });
      if (given == call->arguments.end()) return cycles;
      const auto [place, isNew] = followed.try_emplace(call->caller, given->second.parameter);
      if (place->second != given->second.parameter) return cycles;
      if (isNew) pending.push_back(call->caller);
      if (!given->second.isSmaller) keeping.push_back(call);
    }
  }
  return keeping;
}

/// The calls that lie on cycles, for each set of functions that reach each other.
std::vector<RecursiveCalls> cyclesAmong(const RecursiveCalls& calls) {
  std::unordered_map<std::uint32_t, std::uint32_t> numbers;
  std::vector<std::vector<std::uint32_t>> callees;
  const auto numberOf = [&](std::uint32_t function) {
    const auto [place, isNew] = numbers.try_emplace(function, callees.size());
    if (isNew) callees.emplace_back();
    return place->second;
  };
  for (const RecursiveCall* call : calls) {
    const std::uint32_t callee = numberOf(call->callee);
    const std::uint32_t caller = numberOf(call->caller);
    callees[caller].push_back(callee);
  }
  std::vector<std::uint32_t> componentOf(callees.size());
  ComponentFinder finder;
  for (std::uint32_t root = 0; root < callees.size(); ++root) {
    finder.search(
        root,
        [&](std::uint32_t each, std::vector<std::uint32_t>& list) {
          list.insert(list.end(), callees[each].begin(), callees[each].end());
        },
        [&](std::span<const std::uint32_t> members) {
          for (const std::uint32_t member : members) componentOf[member] = members[0];
        });
  }
  std::vector<RecursiveCalls> cycles(callees.size());
  for (const RecursiveCall* call : calls) {
    const std::uint32_t component = componentOf[numbers[call->caller]];
    if (component == componentOf[numbers[call->callee]]) cycles[component].push_back(call);
  }
  std::erase_if(cycles, [](const RecursiveCalls& each) { return each.empty(); });
  return cycles;
}

/// Sets aside the calls that shrink an argument, until no cycle is left or no argument helps.
void collectEndless(const std::vector<RecursiveCall>& calls, std::vector<GroupExprId>& endless) {
  RecursiveCalls all;
  for (const RecursiveCall& call : calls) all.push_back(&call);
  // Real code needs a round or two. The limit keeps a contrived group from costing quadratically.
  constexpr std::size_t kMostPasses = 256;
  std::size_t allowance = kMostPasses * calls.size();
  for (std::vector<RecursiveCalls> pending = cyclesAmong(all); !pending.empty();) {
    const RecursiveCalls cycles = std::move(pending.back());
    pending.pop_back();
    RecursiveCalls left = cycles;
    for (const auto& [parameter, size] : cycles[0]->arguments) {
      if (left.size() < cycles.size() || allowance < cycles.size()) break;
      allowance -= cycles.size();
      left = callsThatKeep(cycles, parameter);
    }
    if (left.size() == cycles.size()) {
      for (const RecursiveCall* call : cycles) endless.push_back(call->name);
    } else {
      for (RecursiveCalls& rest : cyclesAmong(left)) pending.push_back(std::move(rest));
    }
  }
}

}  // namespace

std::vector<GroupExprId> findEndlessRecursion(std::span<const Typing> group) {
  std::vector<RecursiveCall> calls;
  auto functions = static_cast<std::uint32_t>(group.size());
  for (std::uint32_t member = 0; member < group.size(); ++member) {
    const Typing& typing = group[member];
    const Decl& decl = typing.decl();
    std::optional<SizeRelations> sizes;
    const auto note = [&](ExprId name, RecursiveCall call, const Decl& target, ExprId fun) {
      if (!sizes) sizes.emplace(decl);
      sizes->describe(name, target, fun, call);
      calls.push_back(std::move(call));
    };
    std::unordered_map<PatternId, std::pair<std::uint32_t, ExprId>> locals;
    for (auto id = static_cast<ExprId>(decl.exprs.size()); id-- > 0;) {
      const Expr& expr = decl.exprs[id];
      const GroupExprId site = typing.firstSite + id;
      if (expr.kind == ExprKind::LetRec) locals[expr.pattern] = {functions++, decl.children(id)[0]};
      if (expr.kind == ExprKind::Global && typing.names->peerOf(expr.use) != kNone) {
        const std::uint32_t peer = typing.names->peerOf(expr.use);
        note(id, {member, peer, site}, group[peer].decl(), group[peer].decl().body);
      }
      if (expr.kind != ExprKind::Local || locals.empty()) continue;
      const auto local = locals.find(expr.pattern);
      if (local == locals.end()) continue;
      const auto [function, fun] = local->second;
      if (id < fun) note(id, {function, function, site}, decl, fun);
    }
  }
  std::vector<GroupExprId> endless;
  if (!calls.empty()) collectEndless(calls, endless);
  std::sort(endless.begin(), endless.end());
  return endless;
}

}  // namespace dsec
