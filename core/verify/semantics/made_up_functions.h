#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/lattice/bound.h"
#include "core/verify/semantics/program.h"

namespace dsec::verify {

/// A cell whose type has a bound may hold any function within that bound, also one that the program
/// never stores. These are the ones that the verifier tries.
class MadeUpFunctions {
 public:
  struct Behaviour {
    enum class Kind : std::uint8_t {
      Returns,
      ReturnsAnother,
      ReturnsLater,
      Reads,        ///< var: its content decides the result.
      Waits,        ///< var, value: it takes a step longer if that is the content.
      Writes,       ///< var.
      TestsDomain,  ///< It takes a step longer where some policy is allowed.
      Declares,     ///< policy.
    };
    Kind kind = Kind::Returns;
    std::uint32_t var = kNone;
    Term value = kNone;
    PolicyId policy = kNoPolicy;
  };
  /// A var of type bool, int or string, with a value of that type.
  struct ScalarVar {
    std::uint32_t var = kNone;
    Term value = kNone;
  };

  explicit MadeUpFunctions(Program& program) : program_(program) {}

  /// Functions that only return, and for each item of the bound one that does only that. Each
  /// returns one of `results`. A witness shows their steps at the name of `home`.
  std::vector<Term> within(const Bound& bound, std::array<Term, 2> results,
                           std::span<const ScalarVar> vars, DeclRef home);
  /// Null for a function of the program.
  [[nodiscard]] const Behaviour* behaviourOf(ir::NodeId fun) const;

 private:
  ir::NodeId add(ir::Node node);
  ir::NodeId add(ir::Form form, std::vector<ir::NodeId> parts, PolicyId policy = kNoPolicy);
  ir::NodeId function(ir::NodeId body);
  ir::NodeId bodyOf(const Behaviour& behaviour);
  [[nodiscard]] const ScalarVar* varFor(LevelId level, bool isWritten,
                                        std::span<const ScalarVar> vars) const;

  Program& program_;
  DeclRef home_;
  std::unordered_map<ir::NodeId, Behaviour> behaviours_;
};

}  // namespace dsec::verify
