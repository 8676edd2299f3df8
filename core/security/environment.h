#pragma once

#include <span>
#include <vector>

#include "core/security/effect_types.h"

namespace dsec {

/// What the local names of one declaration carry.
///
/// A function sees the names around it only as parts of its Closure. In `fun () -> notice := x` the
/// body says "Closure.x must flow to `public`", and the function's value carries `x` at .x. So a
/// function's summary holds wherever its value goes.
class Environment {
 public:
  Environment(EffectTypes& types, const Typing& typing);

  void bind(PatternId name, Reads reads);
  /// Binds a function that captures `captured`.
  void bindFunction(PatternId name, std::vector<PatternId> captured);
  Reads valueOf(PatternId name);

  /// Around the body of a function or `spawn`. `leave` gives the names that it captured, sorted.
  void enter() { captured_.emplace_back(); }
  std::vector<PatternId> leave();
  [[nodiscard]] std::vector<PatternId> capturedSoFar() const;
  /// Whether `name` was bound since the last `levels` of the open calls of `enter`.
  [[nodiscard]] bool isBoundWithin(PatternId name, std::size_t levels) const {
    return bindings_[name].depth + levels > captured_.size();
  }
  /// What a function carries that is made here, and captures `names`.
  Reads closureOf(std::span<const PatternId> names);

 private:
  struct Binding {
    Reads reads = kNone;
    std::uint32_t depth = 0;
    std::uint32_t function = kNone;  ///< In `functions_`.
  };

  Label labelOf(PatternId name);

  EffectTypes& types_;
  ReadSets& sets_;
  const Typing& typing_;
  std::vector<Binding> bindings_;
  std::vector<std::vector<PatternId>> functions_;
  std::vector<std::vector<PatternId>> captured_;
  std::vector<Label> labels_;
};

/// For each pattern that is a name: the label under which closures hold it.
std::vector<Label> labelsOfNames(const Decl& decl);

}  // namespace dsec
