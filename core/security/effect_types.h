#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/security/solver.h"

namespace dsec {

/// A shape with a set of items on each arrow. It says which code a value may be; what the value
/// carries is apart from it, in read_sets.h.
using TypeId = std::uint32_t;
/// A polymorphic value that is being analysed. The declarations themselves are scope 0.
using ScopeId = std::uint32_t;

/// The type of whatever holds no function and no unknown.
inline constexpr TypeId kPlain = 0;

struct EffectType {
  enum class Kind : std::uint8_t {
    Plain,
    Unknown,  ///< A type variable. Its node holds a Call for each input that the value may be.
    Data,     ///< A tuple or list; or a declared type, whose parts are its arguments.
    Mutable,  ///< A declared type with an argument that is in a cell or taken by a function.
    Cell,
    Arrow,
  };
  Kind kind = Kind::Plain;
  NodeId node = kNone;
  BoundId bound = kNone;  ///< With one, `node` holds what a call counts as, and never grows.
  Slice parts;
  const TypeDefinition* definition = nullptr;  ///< Of a declared type.

  /// Whether values go into its parts as well as out of them.
  [[nodiscard]] bool isInvariant() const { return kind == Kind::Cell || kind == Kind::Mutable; }
};

struct Placeholder {
  ScopeId scope = 0;
  NodeId outer = kNone;  ///< What it stands for, unless it is an input of the scope's value.
};

/// Types with effects, and the inclusions that arise where a value goes from one to another.
///
/// No edge crosses the border of a scope: inside, a node of an enclosing scope is stood for by a
/// proxy, which holds a placeholder and collects what is to flow back out.
class EffectTypes {
 public:
  struct Proxy {
    NodeId outer = kNone;
    NodeId inner = kNone;
    PlaceholderId placeholder = kNone;
  };
  struct Scope {
    ScopeId id = 0;
    NodeId obligations = kNone;  ///< What reaches a bound and may not fit it.
    std::vector<Proxy> proxies;
    std::unordered_map<NodeId, NodeId> proxyOf;
    std::vector<NodeId> suspended;
    std::uint32_t proxiedFunctions = 0;
  };

  EffectTypes(Solver& solver, const Shapes& shapes);

  const EffectType& operator[](TypeId type) const { return types_[type]; }
  /// Every part of a plain type is plain.
  [[nodiscard]] TypeId part(TypeId type, std::uint32_t index) const {
    return type == kPlain ? kPlain : links_[types_[type].parts.first + index];
  }

  TypeId make(EffectType type, std::span<const TypeId> parts = {});
  TypeId data(std::span<const TypeId> parts) { return make({EffectType::Kind::Data}, parts); }
  TypeId cell(TypeId content) { return make({EffectType::Kind::Cell}, {&content, 1}); }
  TypeId arrow(TypeId parameter, TypeId result, NodeId effects);
  TypeId boundArrow(TypeId parameter, TypeId result, BoundId bound);
  TypeId fresh(ShapeId shape);
  /// With `isStored`, a bare arrow is a bound that permits nothing.
  TypeId written(const Typing& typing, TypeExprId id, bool isStored);
  /// A field or payload of a value of type `whole`. It has the shape `shape`.
  TypeId member(TypeId whole, MemberRef member, ShapeId shape);

  /// A value of type `from` goes where `to` is expected. `value` is to blame if it exceeds a bound.
  void convert(TypeId from, TypeId to, GroupExprId value);

  /// Marks the functions in `type` as ones that are not sure to end.
  void makeEndless(TypeId type, Trail trail);

  [[nodiscard]] const Scope& scope() const { return scopes_.back(); }
  void enterScope();
  void leaveScope();
  /// The current scope's view of what belongs to the scope `owner`.
  NodeId nodeFrom(ScopeId owner, NodeId node, bool isFunction);
  TypeId typeFrom(ScopeId owner, TypeId type);
  /// The same, for a node that some scope has had a proxy of.
  NodeId proxiedNode(NodeId outer);

  PlaceholderId placeholder(NodeId outer = kNone);
  /// Makes `node` hold whatever is supplied for a type variable.
  void seedValue(NodeId node, PlaceholderId placeholder);
  /// The same for a function. `earlier` counts the functions seeded before it for the same scheme.
  void seedFunction(NodeId node, PlaceholderId placeholder, std::uint32_t earlier);
  /// Whether the node of an input function says only that it is that function.
  [[nodiscard]] bool holdsOnlySeeds(NodeId node) const;
  [[nodiscard]] const std::vector<Placeholder>& placeholders() const { return placeholders_; }

  [[nodiscard]] Solver& solver() const { return solver_; }
  [[nodiscard]] const Shapes& shapes() const { return shapes_; }

 private:
  void testInputs(NodeId function, std::span<const Atom> writes, bool isBound);
  /// `whole` has the arguments for the parameters in `type`, or is kNone if it has no parameters.
  TypeId written(const WrittenType& type, ShapeId shape, bool isStored, TypeId whole);
  TypeId named(const TypeDefinition& definition, std::span<const TypeId> arguments);
  bool isMutable(const TypeDefinition& definition);
  bool hasMutableParameter(const WrittenType& type, const TypeDefinition& owner);

  Solver& solver_;
  const Shapes& shapes_;
  std::vector<EffectType> types_;
  std::vector<TypeId> links_;
  std::vector<Scope> scopes_;
  std::vector<Placeholder> placeholders_;
  struct Proxied {
    ScopeId owner;
    bool isFunction;
  };
  std::unordered_map<NodeId, Proxied> proxied_;
  ScopeId scopeCount_ = 1;
  std::uint32_t depth_ = 0;
};

}  // namespace dsec
