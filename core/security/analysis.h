#pragma once

#include <algorithm>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/security/generalise.h"

namespace dsec {

struct AnalysisOptions {
  /// Keep where each item comes from. That costs more, so it is done only to explain.
  bool isTracing = false;
  /// Keep `Analysis::Details`.
  bool keepsDetails = false;
  Demand weakened = Demand::None;
  Detail detail = Detail::Full;
  bool mayBeRepeated = false;  ///< It may throw TooDetailed.
  /// Sorted: the `flow`s that are to put no policy in force.
  std::span<const GroupExprId> idleFlows;
  /// With `keepsDetails`: also what each call, `flow` and `allowed` does. Deep nesting can make
  /// that cost more than the budget allows, where the check itself did not.
  bool keepsEffectsOfParts = true;
  /// Without this no leak is found, and the effects are cheaper to work out.
  bool followsValues = true;
};

/// The effects of one well-typed var, thread or group of defs, solved.
class Analysis {
 public:
  struct Details {
    std::vector<TypeId> exprs;
    std::vector<TypeId> patterns;
    /// What something carries, and the Fun whose Argument that may mention; see carried.h.
    struct Value {
      Reads reads = kNone;
      ExprId function = kNone;
    };
    std::vector<Value> exprValues;
    std::vector<Value> patternValues;
    /// What an Apply, Flow or Allowed does; for a Spawn, its body.
    std::unordered_map<ExprId, NodeId> effects;
    /// For each use of a polymorphic name, the type in each slot of its scheme.
    std::unordered_map<ExprId, std::vector<TypeId>> instances;
    struct Polymorphic {
      ScopeId scope;
      Outline outline;
    };
    std::unordered_map<PatternId, Polymorphic> polymorphic;
  };
  struct Member {
    TypeId type = kPlain;
    NodeId body = kNone;     ///< thread: what it does.
    NodeId started = kNone;  ///< thread: the same, at its position and domain.
    Details details;
  };
  using FreeNames = std::unordered_map<PatternId, const EffectScheme*>;

  Analysis(Catalogue& catalogue, const Shapes& shapes, std::span<const Typing> group,
           const AnalysisOptions& options);
  Analysis(const Analysis&) = delete;
  Analysis& operator=(const Analysis&) = delete;

  void analyseDeclarations();
  void analyseFragment(const Fragment& fragment, const FreeNames& free);
  /// The summary of a value that was put together in `types`.
  Scheme summarise(TypeId type, ShapeId shape);

  /// Whether `name` is on a cycle of calls that is not structural.
  [[nodiscard]] bool recursForEver(GroupExprId name) const {
    return std::binary_search(endless_.begin(), endless_.end(), name);
  }
  /// When tracing: the member in whose text a finding is marked.
  [[nodiscard]] std::uint32_t ownerOf(const Item& finding) const;
  /// Only defs have one.
  [[nodiscard]] const Outline& outlineOf(std::size_t member) const { return outlines_[member]; }
  [[nodiscard]] Scheme schemeOf(std::size_t member) const {
    return outlines_[member].globalScheme(types);
  }

  const std::span<const Typing> group;
  const AnalysisOptions options;
  Solver solver;
  EffectTypes types;
  const NodeId findings;
  std::vector<Member> members;

 private:
  std::vector<Outline> outlines_;
  std::vector<GroupExprId> endless_;
};

}  // namespace dsec
