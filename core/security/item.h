#pragma once

#include <cstdint>

#include "core/security/catalogue.h"
#include "core/types/typing.h"

namespace dsec {

/// Stands for a function that is yet to be supplied: an input of a polymorphic value, such as `f`
/// in `def twice f = f (); f ()`. In a scheme it is the number of the input's slot.
using PlaceholderId = std::uint32_t;

/// What is read, or what is written.
class Atom {
 public:
  enum class Kind : std::uint8_t {
    Level,
    LevelVariable,
    Position,       ///< The level of whichever thread runs the code.
    BoundPosition,  ///< A level, from the `position` item of a bound.
    // The two inputs of the function at hand. Each call puts its own values in their place.
    Argument,
    Closure,
    // The rest are of a placeholder.
    ResultOf,    ///< Those of its own reads that reach its result.
    WaitsOf,     ///< Those that reach its T.
    EffectsOf,   ///< Its W; in a Call, all of it.
    ArgumentOf,  ///< Its Argument.
    ClosureOf,   ///< Its Closure.
  };

  constexpr Atom() = default;
  constexpr Atom(Kind kind, std::uint32_t id = 0)
      : bits_(id << kKindBits | static_cast<std::uint32_t>(kind)) {}
  static constexpr Atom level(LevelId id) { return {Kind::Level, id}; }

  [[nodiscard]] Kind kind() const { return static_cast<Kind>(bits_ & ((1U << kKindBits) - 1)); }
  [[nodiscard]] std::uint32_t id() const { return bits_ >> kKindBits; }
  [[nodiscard]] std::uint32_t bits() const { return bits_; }
  [[nodiscard]] bool isLevel() const {
    return kind() == Kind::Level || kind() == Kind::BoundPosition;
  }
  [[nodiscard]] bool isInput() const { return kind() == Kind::Argument || kind() == Kind::Closure; }
  [[nodiscard]] bool isPlaceholder() const { return kind() >= Kind::ResultOf; }
  bool operator==(const Atom&) const = default;

 private:
  static constexpr std::uint32_t kKindBits = 4;
  std::uint32_t bits_ = 0;
};

/// Which reads are meant, of a value that is not known yet.
enum class Extent : std::uint8_t {
  Own,    ///< Its outermost reads. Also the extent of a plain read.
  All,    ///< Those of all its parts, as one set.
  Whole,  ///< Those of all its parts, each in its place.
  Code,   ///< Those that decide which functions it holds; see `Item::codeOf`.
  Delay,  ///< With `Item::via`: those that the function lets into its T.
};

/// Tells apart the calls of one placeholder, so that in `vault := f x; notice := f (hide x)` the
/// second call is not given `x`. Calls that share a number merge, which is safe.
using CallNumber = std::uint8_t;
/// In what a placeholder says of itself, before anything calls it.
inline constexpr CallNumber kNoCall = 0;
inline constexpr std::uint32_t kCallNumbers = 8;

constexpr CallNumber callNumber(std::uint32_t count) {
  return static_cast<CallNumber>(1 + count % kCallNumbers);
}

/// The `origin` of a thread's own start, which is no migration.
inline constexpr DomainId kThreadStart = kNone - 1;

/// The thread in which something happens, if that is not the one that runs the function at hand.
struct Elsewhere {
  LevelId position = kNone;
  DomainId domain = kNone;
  DomainId origin = kNone;  ///< Where it was spawned; kNone for the thread at hand.

  bool operator==(const Elsewhere&) const = default;
};

/// One fact about what some code may do, or about what a value carries. Policies are those that the
/// code itself puts in force or tests. A call adds the caller's, unless the item is `elsewhere` or
/// its source is an input, which was read before the call.
///
///     def swap (a, b) = (b, a)     Returns Argument.1 at .0, and Argument.0 at .1
///     def post x = notice := x     Demand: all of Argument must flow to `public`
///     def app f x = f x            Feeds Argument to f, and Returns Argument via f
struct Item {
  enum class Kind : std::uint8_t {
    Read,      ///< A function reads `source` under `inForce`; or a value carries that, `at` a part.
    Wait,      ///< The same, in T.
    Returns,   ///< The same, `at` a part of the function's result.
    Feeds,     ///< The same, `at` a part of `sink`, which is an input of a placeholder.
    Write,     ///< `sink` is in W.
    Demand,    ///< `source` under `inForce` must flow to `sink`, and so far does not.
    Requires,  ///< `inForce` must cover `pairs`, and so far does not.
    Declares,  ///< A `flow` of `pairs` runs under `tested`.
    Migrates,  ///< Code that declares `pairs` under `tested` arrives at `elsewhere.domain`.
    Call,      ///< The placeholder `source` is called under `inForce` and `tested`.
    Endless,   ///< The code is not sure to end.
    NotAtomic,  ///< Such code is inside `atomic`; or the placeholder `source` is called there.
  };

  Kind kind = Kind::Read;
  Extent extent = Extent::Own;
  bool isJudged = false;  ///< Migrates: admitted, or reported already.
  /// When tracing: the read reaches the write as a value, the kind of leak to report first.
  bool isDirect = false;
  bool isTiming = false;          ///< Demand, and a Read on its way to one: the read comes from T.
  bool isAtomic = false;          ///< Call, Feeds: the call is inside `atomic`.
  CallNumber viaCall = kNoCall;   ///< Which call of `via` is meant.
  CallNumber sinkCall = kNoCall;  ///< Feeds: which call of `sink` is meant.
  Atom source;
  PathId part = kWholeValue;  ///< Of a `source` that is a value.
  /// An input of a placeholder. The item then speaks of `source` only so far as that function
  /// passes it on, to `viaPart` of its result. The Feeds of the same function, call and source tell
  /// how it gets there.
  Atom via;
  PathId viaPart = kWholeValue;
  /// A type variable. The item counts only if that turns out to hold functions.
  ShapeId codeOf = kNone;
  Atom sink;
  PathId at = kWholeValue;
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
  [[nodiscard]] bool hasVia() const { return via.isPlaceholder(); }
  /// Whether `source` is a read, or stands for some.
  [[nodiscard]] bool hasRead() const { return kind <= Kind::Feeds || kind == Kind::Demand; }
  /// Whether it depends on no argument and no position.
  [[nodiscard]] bool isGround() const {
    return source.isLevel() && sink.isLevel() && !hasVia() && codeOf == kNone;
  }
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

/// Takes the function of `via` to pass on all that it is given, which is always safe.
void ignoreVia(Item& item);

/// Gives an order that does not depend on the history of ids.
std::uint64_t fingerprintOf(const Catalogue& catalogue, const Item& item);

}  // namespace dsec
