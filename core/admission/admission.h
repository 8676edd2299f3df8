#pragma once

// What a running program asks of the checker under the `annotated` and `dynamic` mechanisms. The
// program has no errors other than those of the security rules, and the workspace does not change.

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "core/database/workspace.h"

namespace dsec {

struct Scheme;
struct TypeDefinition;

/// The type of a run-time value, effects included. Null stands for data with no function in it.
using ValueType = std::shared_ptr<const Scheme>;

/// Effects that were computed before the run, for each use of a polymorphic function.
///
/// Code runs in a *context*, which says through which uses it was reached. Threads and the initial
/// values of vars start in `kRoot`; a closure keeps the context in which its `fun` was evaluated,
/// and a spawned thread that of its `spawn`. Equal paths give equal contexts, and every answer is
/// memoised, so none costs more as the code grows.
class Annotations {
 public:
  using Context = std::uint32_t;
  static constexpr Context kRoot = 0;

  Annotations(const Workspace& workspace, FileId root);
  ~Annotations();

  /// Whether this Local or Global must evaluate the value that it names (the body of its def, or
  /// what its Let or LetRec binds) anew, in the context that `enter` gives. False for most names,
  /// and for a LetRec's name within its own function.
  [[nodiscard]] bool needsContext(DeclRef decl, ExprId name) const;
  /// `user` is the context of the code that holds `name`.
  Context enter(DeclRef decl, ExprId name, Context user);

  const Declassification& spawnEffect(DeclRef decl, ExprId spawn, Context context);
  /// The type of the cells that a Ref creates.
  ValueType cellType(DeclRef decl, ExprId ref, Context context);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Inference at the destination, over code and the actual values of its free names. Each function
/// throws `std::length_error` past the limit on types and effects.
class ArrivalInference {
 public:
  struct Binding {
    PatternId name = kNone;
    ValueType type;
  };

  explicit ArrivalInference(const Workspace& workspace) : workspace_(workspace) {}

  /// The type of a var's cell.
  [[nodiscard]] ValueType ofVar(Symbol var) const;
  [[nodiscard]] ValueType ofTuple(std::span<const ValueType> parts) const;
  [[nodiscard]] ValueType ofList(std::span<const ValueType> elements) const;
  /// A record or a variant. `index` is that of a field, or of the constructor.
  struct Member {
    std::uint32_t index = 0;
    ValueType type;
  };
  [[nodiscard]] ValueType ofDeclared(const TypeDefinition& definition,
                                     std::span<const Member> members) const;
  /// `free` binds the free local names of `fun`; one that is left out counts as null. `self` is the
  /// pattern of the LetRec whose function `fun` is, or kNone.
  [[nodiscard]] ValueType ofClosure(DeclRef decl, ExprId fun, std::span<const Binding> free,
                                    PatternId self) const;
  /// The effect of the body of `spawn`.
  [[nodiscard]] Declassification effectOf(DeclRef decl, ExprId spawn,
                                          std::span<const Binding> free) const;

 private:
  const Workspace& workspace_;
};

/// Whether the checker admits every `spawn` of the program, as `static` requires. Where a
/// destination runs into a limit it goes by this, so that what `static` accepts is never refused.
bool isAdmittedByChecker(const Workspace& workspace, FileId root);

}  // namespace dsec
