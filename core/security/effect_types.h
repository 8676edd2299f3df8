#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/security/solver.h"

namespace dsec {

/// A shape with a set of items on each arrow.
using TypeId = std::uint32_t;
/// A polymorphic value that is being analysed. The declarations themselves are scope 0.
using ScopeId = std::uint32_t;

/// The type of whatever holds no function and no unknown.
inline constexpr TypeId kPlain = 0;

struct EffectType {
  enum class Kind : std::uint8_t {
    Plain,
    Unknown,  ///< A type variable. Its node holds a Call for each input that the value may be.
    Data,     ///< A tuple or list.
    Cell,
    Arrow,
  };
  Kind kind = Kind::Plain;
  NodeId node = kNone;
  BoundId bound = kNone;  ///< With one, `node` holds what a call counts as, and never grows.
  Slice parts;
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

  /// A value of type `from` goes where `to` is expected. `value` is to blame if it exceeds a bound.
  void convert(TypeId from, TypeId to, GroupExprId value);

  [[nodiscard]] const Scope& scope() const { return scopes_.back(); }
  void enterScope();
  void leaveScope();
  /// The current scope's view of what belongs to the scope `owner`.
  NodeId nodeFrom(ScopeId owner, NodeId node);
  TypeId typeFrom(ScopeId owner, TypeId type);
  [[nodiscard]] ScopeId ownerOfProxied(NodeId outer) const { return owners_.at(outer); }

  PlaceholderId placeholder(NodeId outer = kNone);
  void seed(NodeId node, PlaceholderId placeholder);
  [[nodiscard]] const std::vector<Placeholder>& placeholders() const { return placeholders_; }

  [[nodiscard]] Solver& solver() const { return solver_; }
  [[nodiscard]] const Shapes& shapes() const { return shapes_; }

 private:
  BoundId boundOf(const Typing& typing, Slice items);

  Solver& solver_;
  const Shapes& shapes_;
  std::vector<EffectType> types_;
  std::vector<TypeId> links_;
  std::vector<Scope> scopes_;
  std::vector<Placeholder> placeholders_;
  std::unordered_map<NodeId, ScopeId> owners_;
  ScopeId scopeCount_ = 1;
  std::uint32_t depth_ = 0;
};

}  // namespace dsec
