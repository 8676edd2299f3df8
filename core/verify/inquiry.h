#pragma once

// What deciding a property and deciding a diagnostic have in common.

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/verify/witness/replay.h"

namespace dsec::verify {

/// The options of the model, or why the program cannot be verified.
struct Preparation {
  ProgramOptions program;
  std::string refusal;
};
Preparation prepare(const Workspace& workspace, FileId root, const Options& options);

/// Whether a diagnostic with this code takes away the checker's promise of the property.
bool bearsOn(DiagnosticCode code, Property property);

/// Runs the searches for one result, and keeps its count of states and its notes.
class Inquiry {
 public:
  /// Returns whether it has found a witness.
  using Search = std::function<bool(Explorer& explorer, std::size_t maxStates)>;
  enum class Outcome : std::uint8_t { Found, NoneExists, Undecided };

  Inquiry(Model& explored, const Options& options, Property property)
      : model(explored), result{property}, options_(options), meter_(options, property) {}

  /// Calls `decide`, and returns `result`. After an interruption that is `unknown`.
  Result conclude(const std::function<void()>& decide, bool& interrupted);

  /// Most witnesses show with few values and few states, so the bounds grow over several attempts.
  /// If it is left undecided, the notes say why. See `Contents` for `near`.
  Outcome attempt(const Search& search, ir::NodeId near = kNone);
  /// One search, with small bounds and no notes.
  Outcome attemptBriefly(const Search& search, ir::NodeId near = kNone);

  /// These two replay what was found, and make it the result's witness if it stands.
  bool adopt(Explorer& explorer, const Leak& leak);
  bool adopt(Explorer& explorer, const UnconfinedRun& run);

  [[nodiscard]] std::size_t states() const { return meter_.states(); }

  Model& model;
  Result result;

 private:
  void discardWitness(Explorer& explorer);
  void noteGaps(Explorer& explorer);
  void noteUnknownDomains();

  const Options& options_;
  Meter meter_;
};

}  // namespace dsec::verify
