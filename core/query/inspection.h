#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/database/workspace.h"
#include "core/types/type_tree.h"

namespace dsec {

/// What running a piece of code may do in its own thread, and write in those that it spawns.
struct Behaviour {
  Declassification declares;
  std::vector<LevelId> reads;  ///< As declared. Each list is in a stable order.
  std::vector<LevelId> termination;
  std::vector<LevelId> writes;
  PolicyId required = kNoPolicy;
  bool testsPosition = false;
  bool mayNotEnd = false;       ///< So it cannot be used inside `atomic`.
  bool readsArguments = false;  ///< It also reads, writes or calls what it is given.
  bool writesArguments = false;
  bool callsArguments = false;
};

/// The types and effects inside one declaration, inferred anew: it costs one check of it. Valid
/// until the workspace changes. Where the declaration has errors it answers what it can.
class Inspection {
 public:
  /// What each call, `flow` and `allowed` does is left out unless asked for, since it costs more.
  enum class Detail : std::uint8_t { Functions, Parts };

  Inspection(const Workspace& workspace, DeclRef decl, Detail detail = Detail::Functions);
  ~Inspection();

  /// With each arrow's effects.
  [[nodiscard]] std::optional<TypeTree> typeOfDeclaration() const;
  [[nodiscard]] std::optional<TypeTree> typeOfExpr(ExprId expr) const;
  [[nodiscard]] std::optional<TypeTree> typeOfPattern(PatternId pattern) const;
  /// With bare arrows.
  [[nodiscard]] std::optional<TypeTree> shapeOfExpr(ExprId expr) const;
  [[nodiscard]] std::optional<TypeTree> shapeOfPattern(PatternId pattern) const;

  /// Of a thread's body; or of calling a def, or a var's content, with all the arguments it takes.
  [[nodiscard]] std::optional<Behaviour> declarationBehaviour() const;
  /// Of the body of a Spawn; of calling a Fun or a name with all the arguments it takes; and, with
  /// Detail::Parts, of evaluating an Apply, Flow or Allowed. Absent for anything else.
  [[nodiscard]] std::optional<Behaviour> exprBehaviour(ExprId expr) const;
  /// Of calling the function that a pattern binds.
  [[nodiscard]] std::optional<Behaviour> patternBehaviour(PatternId pattern) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

struct Migration {
  Symbol from;
  Symbol to;
  Location spawn;  ///< The head of one such spawn; one that is not admitted, if there is any.
  Declassification effect;
};

/// Where a thread and its descendants may spawn, through every call and callback: one entry for
/// each pair of domains. Spawns inside a function that is reached through a bound are not followed.
std::vector<Migration> migrationsOf(const Workspace& workspace, DeclRef thread);

}  // namespace dsec
