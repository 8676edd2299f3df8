#pragma once

#include <optional>
#include <vector>

#include "core/database/database.h"
#include "core/security/analysis.h"

namespace dsec {

/// The shapes of a var, a thread, or a def with the rest of its recursive group. Members with type
/// errors are set aside, and the others typed without them, so that they cause no errors there.
class TypedGroup {
 public:
  struct Rejected {
    DeclId decl = kNone;
    CheckResult result;
  };

  /// Throws TooLarge. `decl` has no syntax error.
  TypedGroup(Database& database, DeclRef decl);
  TypedGroup(const TypedGroup&) = delete;
  TypedGroup& operator=(const TypedGroup&) = delete;

  /// kNone if it was rejected.
  [[nodiscard]] std::uint32_t indexOf(DeclId decl) const;
  /// `options`, with what every analysis of this group must have in common.
  [[nodiscard]] AnalysisOptions completed(AnalysisOptions options) const;
  /// Takes the trails out of an analysis of this group.
  [[nodiscard]] std::shared_ptr<Trace> traceFrom(Analysis& traced) const;

  const FileId file;
  std::vector<DeclId> members;  ///< The well-typed ones, in source order.
  std::vector<Resolved> names;
  std::optional<Shapes> shapes;
  std::vector<Typing> typings;
  std::vector<Rejected> rejected;

 private:
  void resolve(const FileState& state, Lattice& lattice);
  /// `assumed` gives what is known of each member's type, or is empty.
  [[nodiscard]] Resolved resolveApart(const FileState& state, Lattice& lattice,
                                      std::uint32_t member, std::span<const Meaning> assumed) const;
  std::vector<std::optional<CheckResult>> blame(const FileState& state, Lattice& lattice);
  void rejectCyclesOfValues(const FileState& state);
  void reject(const FileState& state, std::vector<std::optional<CheckResult>> results);

  std::set<NameId> rejectedNames_;
  Demand weakened_;
  Detail detail_;
};

/// The name of a declaration, if no other declares it too. kNone for principals.
NameId soleNameOf(const FileState& file, DeclId decl);
/// Takes the errors out of `typing`.
CheckResult resultOf(Typing& typing);
/// The declarations that are checked together with `decl`, in source order.
std::vector<DeclId> groupOf(const FileState& file, DeclId decl);
/// The top-level names that `expr` mentions outside any `fun`.
void collectBareUses(const Decl& decl, ExprId expr, std::vector<UseId>& uses);
TypeError cycleError(const Decl& first, const std::vector<std::string>& others);

}  // namespace dsec
