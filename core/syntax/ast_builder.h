#pragma once

// Lowers everything but expressions: literals, levels, policies, types and patterns.

#include <cstdint>
#include <vector>

#include "core/syntax/ast.h"
#include "core/syntax/scopes.h"
#include "core/syntax/tree.h"

namespace dsec {

class AstBuilder {
 public:
  AstBuilder(Decl& decl, LocalScopes& scopes) : decl_(decl), scopes_(scopes) {}

  /// kNone if the name is missing.
  UseId use(const SyntaxNode& name, Role role);
  LevelExprId level(const SyntaxNode& node);
  PolicyExprId policy(const SyntaxNode& node);
  TypeExprId type(const SyntaxNode& node);
  PatternId pattern(const SyntaxNode& node);
  /// A Name, whatever else the word may mean.
  PatternId binder(const SyntaxNode& name);
  /// `payload` is null if there is none.
  PatternId constructorPattern(const SyntaxNode& name, const SyntaxNode* payload);
  /// The names of the FieldValue or FieldPattern nodes in `record`.
  Slice fieldsOf(const SyntaxNode& record);
  /// All that follows the word `type`.
  void typeDeclaration(SyntaxNode::Children parts);

  std::int64_t integer(const SyntaxNode& digits, bool negative);
  /// The index in `strings`.
  std::int64_t string(const SyntaxNode& literal);

  /// The ids of a node's parts wait on a stack while those of their own parts are linked.
  [[nodiscard]] std::size_t mark() const { return waiting_.size(); }
  void push(std::uint32_t id) { waiting_.push_back(id); }
  Slice linkSince(std::size_t mark);

  /// Lowers and links the items of a list, leaving out its brackets and separators.
  template <typename Lower>
  Slice linkItems(const SyntaxNode& list, Lower lower) {
    const std::size_t start = mark();
    for (auto children = list.children(); !children.empty();) {
      const SyntaxNode& child = children.take();
      if (isListPunctuation(child.token)) continue;
      const std::uint32_t id = lower(child);
      if (id != kNone) push(id);
    }
    return linkSince(start);
  }

 private:
  static bool isListPunctuation(TokenKind kind);
  void addPairs(const SyntaxNode& set);
  Slice bound(const SyntaxNode& node);
  void namedType(const SyntaxNode& node, TypeExpr& made);
  PatternId fieldPattern(const SyntaxNode& field);

  Decl& decl_;
  LocalScopes& scopes_;
  std::vector<std::uint32_t> waiting_;
};

/// For a node that the grammar does not permit where it stands.
[[noreturn]] void throwUnlowered();

/// Appends to one of the arrays of a `Decl`, and gives the id.
template <typename Node>
std::uint32_t appendNode(std::vector<Node>& nodes, Node node) {
  nodes.push_back(std::move(node));
  return static_cast<std::uint32_t>(nodes.size() - 1);
}

}  // namespace dsec
