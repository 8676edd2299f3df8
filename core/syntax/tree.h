#pragma once

// The only use of the tree-sitter runtime. Its trees are read once, into a flat array.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/syntax/symbols.h"
#include "core/text/span.h"

struct TSTree;

namespace dsec {

/// A node of the concrete tree. Its descendants follow it in memory. Comments are left out.
struct SyntaxNode {
  NodeKind kind = NodeKind::Token;
  TokenKind token = TokenKind::Invalid;  ///< Where `kind` is Token.
  std::uint32_t size = 1;                ///< Of its subtree.
  Span span;

  /// Goes through the children of a node from left to right.
  class Children {
   public:
    explicit Children(const SyntaxNode& parent) : next_(&parent + 1), end_(&parent + parent.size) {}

    [[nodiscard]] bool empty() const { return next_ == end_; }
    [[nodiscard]] const SyntaxNode& peek() const { return *next_; }
    const SyntaxNode& take() {
      const SyntaxNode& taken = *next_;
      next_ += taken.size;
      return taken;
    }
    /// Passes over a token that the grammar always has here, and takes what follows it.
    const SyntaxNode& takeAfterToken() {
      take();
      return take();
    }
    /// Takes the next child if it is this token.
    bool skip(TokenKind token) {
      const bool found = !empty() && next_->token == token;
      if (found) take();
      return found;
    }

   private:
    const SyntaxNode* next_;
    const SyntaxNode* end_;
  };

  [[nodiscard]] Children children() const { return Children(*this); }
  /// Whether it is absent from the source, and was put in to repair a syntax error.
  [[nodiscard]] bool isMissing() const { return span.size() == 0; }
};

/// The Declaration node comes first.
using SyntaxTree = std::vector<SyntaxNode>;

/// Keeps the last tree, so that the next text is parsed only where it differs.
class TreeParser {
 public:
  /// `text` is one declaration that `diagnose` finds nothing wrong with. The result is empty if
  /// tree-sitter disagrees.
  SyntaxTree parse(const std::string& text);

 private:
  struct TreeDeleter {
    void operator()(TSTree* tree) const;
  };

  std::string lastText_;
  std::unique_ptr<TSTree, TreeDeleter> lastTree_;
};

}  // namespace dsec
