#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/security/analysis.h"
#include "core/security/environment.h"

namespace dsec {

/// The type at which a parameter receives its argument.
TypeId parameterType(EffectTypes& types, const Typing& typing, PatternId id);
/// The type at which a recursive value uses itself. It has the bounds that the value writes, so
/// that a wrong argument is reported where it is passed.
TypeId recursiveType(EffectTypes& types, const Typing& typing, ExprId value);

/// The types of the names in one declaration: binding them, generalising them and using them.
class NameTypes {
 public:
  NameTypes(Analysis& analysis, std::size_t member, Environment& environment,
            const Analysis::FreeNames* free);

  /// `value` is to blame if a function in it exceeds a bound that the pattern writes. Gives
  /// the reads that decide whether the pattern matches.
  Reads bind(PatternId id, TypeId type, Reads reads, ExprId value);
  void bindFunction(PatternId name, TypeId type, std::vector<PatternId> captured);
  /// Makes the names of `pattern` polymorphic. `bindValue` analyses the value and binds them.
  void generalise(PatternId pattern, const std::function<void()>& bindValue);
  TypeId use(ExprId name);
  /// How often the name that `expr` starts with, such as `f` in `f x y`, stands before it.
  std::uint32_t earlierUses(ExprId expr);
  void collectNames(PatternId pattern, std::vector<PatternId>& names) const;

  ExprId function = kNone;  ///< The Fun that is being walked.

 private:
  struct Binding {
    TypeId type = kNone;
    ScopeId scope = 0;
    const EffectScheme* scheme = nullptr;
  };

  Reads bindMember(PatternId part, UseId use, TypeId type, Reads reads, ExprId value);
  void record(PatternId id, TypeId type, Reads reads);
  TypeId instantiateAt(ExprId name, const EffectScheme& scheme, bool isLocal);

  Analysis& analysis_;
  EffectTypes& types_;
  Environment& environment_;
  const Typing& typing_;
  const Decl& decl_;
  Analysis::Details* details_;
  const Analysis::FreeNames* free_;
  std::vector<Binding> bindings_;
  std::vector<std::unique_ptr<EffectScheme>> schemes_;
  std::vector<TypeId> slots_;
  std::vector<std::uint32_t> earlierUses_;  ///< Counted when first needed.
};

}  // namespace dsec
