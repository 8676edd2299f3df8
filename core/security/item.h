#pragma once

#include <cstdint>

#include "core/security/catalogue.h"
#include "core/types/typing.h"

namespace dsec {

/// Stands for the effects of a function that is yet to be supplied: an input of a polymorphic
/// function. In a scheme it is the number of the input's slot.
using PlaceholderId = std::uint32_t;

/// What is read, or what is written.
class Atom {
 public:
  enum class Kind : std::uint8_t {
    Level,
    LevelVariable,
    Position,       ///< The level of whichever thread runs the code.
    BoundPosition,  ///< A level, from the `position` item of a bound.
    ReadsOf,        ///< R of a placeholder.
    WaitsOf,        ///< T of a placeholder.
    EffectsOf,      ///< W of a placeholder; in a Call, all of it.
  };

  constexpr Atom() = default;
  constexpr Atom(Kind kind, std::uint32_t id)
      : bits_(id << kKindBits | static_cast<std::uint32_t>(kind)) {}
  static constexpr Atom level(LevelId id) { return {Kind::Level, id}; }

  [[nodiscard]] Kind kind() const { return static_cast<Kind>(bits_ & ((1U << kKindBits) - 1)); }
  [[nodiscard]] std::uint32_t id() const { return bits_ >> kKindBits; }
  [[nodiscard]] std::uint32_t bits() const { return bits_; }
  [[nodiscard]] bool isLevel() const {
    return kind() == Kind::Level || kind() == Kind::BoundPosition;
  }
  [[nodiscard]] bool isPlaceholder() const { return kind() >= Kind::ReadsOf; }
  bool operator==(const Atom&) const = default;

 private:
  static constexpr std::uint32_t kKindBits = 3;
  std::uint32_t bits_ = 0;
};

/// The `origin` of a thread's own start, which is no migration.
inline constexpr DomainId kThreadStart = kNone - 1;

/// The thread in which something happens, if that is not the one that runs the function at hand.
struct Elsewhere {
  LevelId position = kNone;
  DomainId domain = kNone;
  DomainId origin = kNone;  ///< Where it was spawned; kNone for the thread at hand.
  bool operator==(const Elsewhere&) const = default;
};

/// One fact about what some code may do. Policies are those that the code itself puts in force or
/// tests; a call adds the caller's, unless the item is `elsewhere`.
struct Item {
  enum class Kind : std::uint8_t {
    Read,      ///< `source` under `inForce` is in R.
    Wait,      ///< The same, in T.
    Write,     ///< `sink` is in W.
    Demand,    ///< `source` under `inForce` must flow to `sink`, and so far does not.
    Requires,  ///< `inForce` must cover `pairs`, and so far does not.
    Declares,  ///< A `flow` of `pairs` runs under `tested`.
    Migrates,  ///< Code that declares `pairs` under `tested` arrives at `elsewhere.domain`.
    Call,      ///< The placeholder `source` is called under `inForce` and `tested`.
  };

  Kind kind = Kind::Read;
  bool isJudged = false;  ///< Migrates: admitted, or reported already.
  /// When tracing: the read reaches the write as a value, the kind of leak to report first.
  bool isDirect = false;
  Atom source;
  Atom sink;
  PolicyId pairs = kNoPolicy;
  PolicyId inForce = kNoPolicy;
  PolicyId tested = kNoPolicy;
  Elsewhere elsewhere;
  BoundId bound = kNone;  ///< Turns the item into "this must be permitted by the bound".

  // Where an error would go. Set only when tracing, and never in the scheme of a def.
  GroupExprId site = kNone;       ///< The write, `flow` or call.
  GroupExprId spawnSite = kNone;  ///< The `spawn` that sends it elsewhere.
  GroupExprId valueSite = kNone;  ///< The function that reaches `bound`.

  [[nodiscard]] bool isElsewhere() const { return elsewhere.position != kNone; }
  /// Whether it depends on no argument and no position.
  [[nodiscard]] bool isGround() const { return source.isLevel() && sink.isLevel(); }
  /// Whether it is an error at a boundary, where no more policy can come into force.
  [[nodiscard]] bool isFinding() const;
  [[nodiscard]] Item withoutSites() const;
  /// Whether the two differ at most in `inForce` and `tested`.
  [[nodiscard]] bool isLike(const Item& other) const;
  bool operator==(const Item&) const = default;
};

/// Whether `strict`, which is like `lenient`, says all that it does.
bool implies(Lattice& lattice, const Item& strict, const Item& lenient);
/// Puts an item in normal form. False if it says nothing.
bool normalise(Catalogue& catalogue, Item& item);
/// Gives an order that does not depend on the history of ids.
std::uint64_t fingerprintOf(const Catalogue& catalogue, const Item& item);

}  // namespace dsec
