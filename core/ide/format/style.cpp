// The style. A construct stays on one line if it fits, and otherwise its body is indented below
// it. Statements, `let` bodies, arms and `else if` always start a line. A `flow` ends where its
// line, its indented block, a bracket or the value of a `let` does.

#include "core/ide/format/style.h"

#include <algorithm>
#include <array>
#include <vector>

namespace dsec::ide::formatting {
namespace {

using Children = SyntaxNode::Children;

/// A call whose earlier parts are no wider than this keeps its last argument's bracket on its line.
constexpr std::uint32_t kMaxShortCall = 40;

const SyntaxNode& lastChild(const SyntaxNode& node) {
  Children children = node.children();
  const SyntaxNode* last = &children.take();
  while (!children.empty()) last = &children.take();
  return *last;
}

const SyntaxNode& secondChild(const SyntaxNode& node) { return node.children().takeAfterToken(); }

bool isConditional(const SyntaxNode& node) {
  return node.kind == NodeKind::IfExpression || node.kind == NodeKind::AllowedExpression;
}

bool isStatement(const SyntaxNode& node) {
  using enum NodeKind;
  constexpr std::array kStatements{Sequence,        LetExpression,     LetFunction,
                                   FunExpression,   MatchExpression,   MatchArm,
                                   IfExpression,    AllowedExpression, FlowExpression,
                                   SpawnExpression, WhileExpression,   Assignment};
  return std::find(kStatements.begin(), kStatements.end(), node.kind) != kStatements.end();
}

/// Statements in parentheses.
bool isBlock(const SyntaxNode& node) {
  return node.kind == NodeKind::ParenthesizedExpression && isStatement(secondChild(node));
}

bool isBracketed(const SyntaxNode& node) {
  if (node.kind == NodeKind::LevelExpression || node.kind == NodeKind::PolicyExpression) {
    const SyntaxNode& first = node.children().peek();
    return first.kind != NodeKind::Token && first.size + 1 == node.size;
  }
  return node.kind == NodeKind::ListExpression || node.kind == NodeKind::TupleExpression ||
         node.kind == NodeKind::RecordExpression || node.kind == NodeKind::RecordType ||
         isBlock(node);
}

bool endsWithFlow(const SyntaxNode& node) {
  const SyntaxNode* last = &node;
  while ((isStatement(*last) || last->kind == NodeKind::FieldValue) &&
         last->kind != NodeKind::FlowExpression) {
    const SyntaxNode& next = lastChild(*last);
    last = next.token == TokenKind::Semicolon ? &last->children().peek() : &next;
  }
  return last->kind == NodeKind::FlowExpression;
}

/// The gap between `node` and a keyword or item that follows it.
Gap gapAfter(const SyntaxNode& node) { return endsWithFlow(node) ? Gap::Break : Gap::SpaceOrBreak; }

/// Operators of one level share a number.
int precedenceOf(const SyntaxNode& binary) {
  const TokenKind kind = secondChild(binary).token;
  if (kind == TokenKind::Minus || kind == TokenKind::Caret)
    return static_cast<int>(TokenKind::Plus);
  if (kind == TokenKind::Slash || kind == TokenKind::Percent) {
    return static_cast<int>(TokenKind::Star);
  }
  return static_cast<int>(kind);
}

/// A name or literal, perhaps with `!` or a sign.
bool isSmall(const SyntaxNode& node) {
  return node.size <= 3 &&
         (node.kind == NodeKind::Token || node.kind == NodeKind::UnitLiteral ||
          node.kind == NodeKind::Dereference || node.kind == NodeKind::UnaryExpression);
}

std::uint32_t tokenBytes(const SyntaxNode& node) {
  if (node.kind == NodeKind::Token) return node.span.size();
  std::uint32_t bytes = 0;
  for (Children children = node.children(); !children.empty();)
    bytes += tokenBytes(children.take());
  return bytes;
}

class Styler {
 public:
  explicit Styler(Layout& layout) : out_(layout) {}

  void write(const SyntaxNode& node) {
    if (node.kind == NodeKind::Token) {
      out_.token(node.span);
      return;
    }
    out_.beginGroup();
    writeParts(node);
    out_.endGroup();
  }

 private:
  /// Its gaps belong to the group that is open.
  void writeParts(const SyntaxNode& node) {
    Children parts = node.children();
    switch (node.kind) {
      case NodeKind::Declaration: return declaration(parts);
      case NodeKind::Sequence: return sequence(parts);
      case NodeKind::LetExpression:
      case NodeKind::LetFunction: return let(parts);
      case NodeKind::FunExpression:
      case NodeKind::MatchArm: return headThenBody(parts, TokenKind::Arrow);
      case NodeKind::FlowExpression: return headThenBody(parts, TokenKind::In);
      case NodeKind::SpawnExpression: return headThenBody(parts, TokenKind::Do);
      case NodeKind::WhileExpression: condition(parts); return body(parts.take());
      case NodeKind::MatchExpression: return match(parts);
      case NodeKind::IfExpression:
      case NodeKind::AllowedExpression: return conditional(parts, Gap::SpaceOrBreak);
      case NodeKind::Assignment: head(parts, TokenKind::Assign); return value(parts.take());
      case NodeKind::BinaryExpression: return operands(node, precedenceOf(node));
      case NodeKind::Application: return application(node);
      case NodeKind::UnaryExpression: {
        const bool apart =
            parts.peek().token == TokenKind::Not || secondChild(node).kind == node.kind;
        return joined(parts, apart ? Gap::Space : Gap::None);
      }
      case NodeKind::UnitLiteral:
      case NodeKind::Dereference:
      case NodeKind::FieldAccess:
      case NodeKind::NegativePattern:
      case NodeKind::ParenthesizedPattern: return joined(parts, Gap::None);
      case NodeKind::ParenthesizedExpression:
        if (secondChild(node).kind == NodeKind::FunExpression) return functionInParentheses(parts);
        return list(node);
      case NodeKind::AnnotatedExpression:
      case NodeKind::AnnotatedPattern: return annotated(parts);
      case NodeKind::TupleExpression:
      case NodeKind::ListExpression:
      case NodeKind::TuplePattern:
      case NodeKind::ListPattern:
      case NodeKind::ParenthesizedType:
      case NodeKind::PrincipalSet:
      case NodeKind::PairSet:
      case NodeKind::RecordType:
      case NodeKind::RecordPattern:
      case NodeKind::TypeArguments:
      case NodeKind::Bound: return list(node);
      case NodeKind::TypeParameters: return node.size == 2 ? write(parts.take()) : list(node);
      case NodeKind::RecordExpression:
        return secondChild(node).kind == NodeKind::FieldValue ? list(node) : update(parts);
      case NodeKind::FieldValue: head(parts, TokenKind::Equal); return value(parts.take());
      case NodeKind::VariantType: return variant(parts);
      case NodeKind::PolicyExpression:
      case NodeKind::TupleType: return chain(parts);
      case NodeKind::FunctionType:
      case NodeKind::ConsPattern: return rightChain(node);
      case NodeKind::Parameters: return parameters(parts);
      case NodeKind::Token:
      case NodeKind::Hidden:
      case NodeKind::SourceFile:
      case NodeKind::FieldType:
      case NodeKind::VariantCase:
      case NodeKind::LevelExpression:
      case NodeKind::Pair:
      case NodeKind::RefExpression:
      case NodeKind::ConstructorPattern:
      case NodeKind::FieldPattern:
      case NodeKind::PrimitiveType:
      case NodeKind::ListType:
      case NodeKind::RefType:
      case NodeKind::NamedType:
      case NodeKind::BoundItem: return joined(parts, Gap::Space);
    }
  }

  void after(Gap gap, const SyntaxNode& node) {
    out_.gap(gap);
    write(node);
  }

  /// The gap has `steps` more indentation, and so has all that breaks within `node`.
  void indented(Gap gap, const SyntaxNode& node, int steps = 1) {
    for (int step = 0; step < steps; ++step) out_.indent();
    after(gap, node);
    for (int step = 0; step < steps; ++step) out_.outdent();
  }

  void joined(Children& parts, Gap gap) {
    write(parts.take());
    while (!parts.empty()) after(gap, parts.take());
  }

  /// Up to and including `last`, or to the end.
  void head(Children& parts, TokenKind last) {
    write(parts.take());
    while (!parts.empty()) {
      const SyntaxNode& part = parts.take();
      if (part.token == TokenKind::Comma) {
        out_.separator(part.span);
        indented(Gap::Fill, parts.take());
      } else if (part.token == TokenKind::Requires) {
        indented(Gap::Fill, part, 2);
      } else {
        after(Gap::Space, part);
      }
      if (part.token == last) return;
    }
  }

  /// Two steps in, to stand apart from the body.
  void parameters(Children& parts) {
    write(parts.take());
    while (!parts.empty()) indented(Gap::Fill, parts.take(), 2);
  }

  void declaration(Children& parts) {
    head(parts, TokenKind::Equal);
    if (!parts.empty()) value(parts.take());
  }

  /// A `|` before the first constructor asks for a line each.
  void variant(Children& parts) {
    const bool hasFirstBar = parts.peek().token == TokenKind::Bar;
    if (hasFirstBar) out_.gap(Gap::Break);
    write(parts.take());
    while (!parts.empty()) {
      const SyntaxNode& part = parts.take();
      const Gap beforeBar = hasFirstBar ? Gap::ParagraphBreak : Gap::SpaceOrBreak;
      after(part.token == TokenKind::Bar ? beforeBar : Gap::Space, part);
    }
  }

  /// `{record with` stays on the first line.
  void update(Children& parts) {
    write(parts.take());
    indented(Gap::None, parts.take());
    after(Gap::Space, parts.take());
    Gap gap = Gap::SpaceOrBreak;
    for (const SyntaxNode* part = &parts.take();; part = &parts.take()) {
      if (parts.empty()) {
        out_.closingGap(Gap::NoneOrBreak);
        return write(*part);
      }
      if (part->token == TokenKind::Comma) {
        out_.separator(part->span);
      } else {
        indented(gap, *part);
        gap = gapAfter(*part);
      }
    }
  }

  void headThenBody(Children& parts, TokenKind last) {
    head(parts, last);
    body(parts.take());
  }

  /// After `then`, `do`, `->` and the like. A block opens on the same line.
  void body(const SyntaxNode& node) {
    if (isBlock(node)) {
      out_.gap(Gap::Space);
      writeParts(node);
    } else {
      indented(Gap::SpaceOrBreak, node);
    }
  }

  /// After `=` or `:=`.
  void value(const SyntaxNode& node) {
    if (isBracketed(node) || node.kind == NodeKind::FunExpression) {
      after(Gap::Space, node);
    } else {
      indented(Gap::SpaceOrBreak, node);
    }
  }

  void sequence(Children& parts) {
    write(parts.take());
    while (!parts.empty()) {
      out_.separator(parts.take().span);
      if (!parts.empty()) after(Gap::ParagraphBreak, parts.take());
    }
  }

  void let(Children& parts) {
    out_.beginGroup();
    head(parts, TokenKind::Equal);
    const SyntaxNode& bound = parts.take();
    value(bound);
    out_.closingGap(isBracketed(bound) ? Gap::Space : Gap::SpaceOrBreak);
    write(parts.take());
    out_.endGroup();
    after(Gap::ParagraphBreak, parts.take());
  }

  /// A keyword, an expression or policy, and the keyword that ends it.
  void condition(Children& parts) {
    out_.beginGroup();
    write(parts.take());
    const SyntaxNode& test = parts.take();
    indented(Gap::SpaceOrBreak, test);
    out_.closingGap(gapAfter(test));
    write(parts.take());
    out_.endGroup();
  }

  void match(Children& parts) {
    condition(parts);
    after(Gap::Break, parts.take());
    while (parts.peek().kind == NodeKind::MatchArm) after(Gap::ParagraphBreak, parts.take());
    out_.closingGap(Gap::Break);
    write(parts.take());
  }

  /// A chain of `else if` is one group.
  void conditional(Children parts, Gap beforeElse) {
    condition(parts);
    const SyntaxNode& consequence = parts.take();
    body(consequence);
    if (parts.empty()) return;
    const SyntaxNode& keyword = parts.take();
    const SyntaxNode& alternative = parts.take();
    if (isConditional(alternative) || isConditional(consequence) || endsWithFlow(consequence)) {
      beforeElse = Gap::Break;
    }
    after(isBlock(consequence) ? Gap::Space : beforeElse, keyword);
    if (isConditional(alternative)) {
      out_.gap(Gap::Space);
      conditional(alternative.children(), beforeElse);
    } else {
      body(alternative);
    }
  }

  void operands(const SyntaxNode& binary, int precedence, bool first = true) {
    Children parts = binary.children();
    operand(parts.take(), precedence, first);
    indented(Gap::SpaceOrBreak, parts.take());
    out_.gap(Gap::Space);
    operand(parts.take(), precedence, false);
  }

  void operand(const SyntaxNode& node, int precedence, bool first) {
    if (node.kind == NodeKind::BinaryExpression && precedenceOf(node) == precedence) {
      operands(node, precedence, first);
    } else if (first) {
      write(node);
    } else {
      indented(Gap::Space, node);
    }
  }

  /// Items with an operator between each two.
  void chain(Children& parts) {
    write(parts.take());
    while (!parts.empty()) {
      indented(Gap::SpaceOrBreak, parts.take());
      indented(Gap::Space, parts.take());
    }
  }

  /// The same, where the tree leans to the right.
  void rightChain(const SyntaxNode& node) {
    Children parts = node.children();
    write(parts.take());
    out_.indent();
    while (!parts.empty()) {
      after(Gap::SpaceOrBreak, parts.take());
      const SyntaxNode& rest = parts.take();
      if (rest.kind == node.kind) parts = rest.children();
      after(Gap::Space, rest.kind == node.kind ? parts.take() : rest);
    }
    out_.outdent();
  }

  void application(const SyntaxNode& node) {
    // Last first.
    std::vector<const SyntaxNode*> arguments;
    const SyntaxNode* function = &node;
    for (; function->kind == NodeKind::Application; function = &function->children().peek()) {
      arguments.push_back(&secondChild(*function));
    }
    bool opensOnLine = isBracketed(*arguments.front()) && isSmall(*function);
    std::uint32_t width = opensOnLine ? tokenBytes(*function) : 0;
    for (std::size_t index = 1; opensOnLine && index < arguments.size(); ++index) {
      opensOnLine = isSmall(*arguments[index]);
      if (opensOnLine) width += 1 + tokenBytes(*arguments[index]);
    }
    write(*function);
    for (auto each = arguments.rbegin(); each != arguments.rend(); ++each) {
      if (opensOnLine && width <= kMaxShortCall) {
        after(Gap::Space, **each);
      } else {
        indented(Gap::SpaceOrBreak, **each);
      }
    }
  }

  void functionInParentheses(Children& parts) {
    write(parts.take());
    writeParts(parts.take());
    out_.closingGap(Gap::NoneOrBreak);
    write(parts.take());
  }

  void annotated(Children& parts) {
    write(parts.take());
    const SyntaxNode& subject = parts.take();
    indented(Gap::None, subject);
    indented(endsWithFlow(subject) ? Gap::Break : Gap::Space, parts.take());
    after(Gap::Space, parts.take());
    write(parts.take());
  }

  /// One item a line if they do not fit on one, except that small items fill their lines.
  void list(const SyntaxNode& node) {
    bool fills = true;
    for (Children parts = node.children(); !parts.empty();) fills &= isSmall(parts.take());

    Children parts = node.children();
    write(parts.take());
    const SyntaxNode* previous = nullptr;
    for (const SyntaxNode* part = &parts.take();; part = &parts.take()) {
      if (parts.empty()) {
        if (previous != nullptr) out_.closingGap(Gap::NoneOrBreak);
        return write(*part);
      }
      if (part->token == TokenKind::Comma) {
        out_.separator(part->span);
        continue;
      }
      Gap gap = Gap::NoneOrBreak;
      if (previous != nullptr) gap = fills ? Gap::Fill : gapAfter(*previous);
      indented(gap, *part);
      previous = part;
    }
  }

  Layout& out_;
};

}  // namespace

void layOutDeclaration(const SyntaxNode& declaration, Layout& layout) {
  Styler(layout).write(declaration);
}

}  // namespace dsec::ide::formatting
