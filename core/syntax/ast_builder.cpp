#include "core/syntax/ast_builder.h"

#include <charconv>
#include <limits>
#include <stdexcept>

namespace dsec {
namespace {

template <typename Node>
Slice sliceSince(const std::vector<Node>& nodes, std::size_t first) {
  return {static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(nodes.size() - first)};
}

TypeExpr::Kind primitiveKind(const SyntaxNode& word) {
  if (word.isMissing()) return TypeExpr::Kind::Error;
  switch (word.token) {
    case TokenKind::UnitType: return TypeExpr::Kind::Unit;
    case TokenKind::BoolType: return TypeExpr::Kind::Bool;
    case TokenKind::IntType: return TypeExpr::Kind::Int;
    case TokenKind::StringType: return TypeExpr::Kind::String;
    default: throwUnlowered();
  }
}

BoundItem::Kind boundItemKind(TokenKind word) {
  switch (word) {
    case TokenKind::Reads: return BoundItem::Kind::Reads;
    case TokenKind::Writes: return BoundItem::Kind::Writes;
    case TokenKind::Termination: return BoundItem::Kind::Termination;
    case TokenKind::Position: return BoundItem::Kind::Position;
    case TokenKind::Requires: return BoundItem::Kind::Requires;
    case TokenKind::Declares: return BoundItem::Kind::Declares;
    default: throwUnlowered();
  }
}

Pattern::Kind patternKind(const SyntaxNode& node) {
  if (node.isMissing()) return Pattern::Kind::Error;
  switch (node.kind) {
    case NodeKind::UnitLiteral: return Pattern::Kind::Unit;
    case NodeKind::NegativePattern: return Pattern::Kind::Int;
    case NodeKind::TuplePattern: return Pattern::Kind::Tuple;
    case NodeKind::ListPattern: return Pattern::Kind::List;
    case NodeKind::ConsPattern: return Pattern::Kind::Cons;
    case NodeKind::AnnotatedPattern: return Pattern::Kind::Annotated;
    case NodeKind::ConstructorPattern: return Pattern::Kind::Constructor;
    case NodeKind::RecordPattern: return Pattern::Kind::Record;
    default: break;
  }
  switch (node.token) {
    case TokenKind::Name: return Pattern::Kind::Name;
    case TokenKind::Underscore: return Pattern::Kind::Wildcard;
    case TokenKind::Integer: return Pattern::Kind::Int;
    case TokenKind::String: return Pattern::Kind::String;
    case TokenKind::True:
    case TokenKind::False: return Pattern::Kind::Bool;
    default: throwUnlowered();
  }
}

}  // namespace

void throwUnlowered() { throw std::logic_error("the grammar has a rule that is not lowered"); }

UseId AstBuilder::use(const SyntaxNode& name, Role role) {
  return name.isMissing() ? kNone : appendNode(decl_.uses, {name.span, role});
}

LevelExprId AstBuilder::level(const SyntaxNode& node) {
  const SyntaxNode& form = node.children().peek();
  LevelExpr made{.span = node.span};
  if (form.token == TokenKind::Public) {
    made.kind = LevelExpr::Kind::Public;
  } else if (form.kind == NodeKind::PrincipalSet) {
    made.kind = LevelExpr::Kind::Set;
    made.uses = linkItems(form, [&](const SyntaxNode& name) { return use(name, Role::Principal); });
  } else if (!form.isMissing()) {
    made.kind = LevelExpr::Kind::Named;
    made.uses = linkItems(node, [&](const SyntaxNode& name) { return use(name, Role::Level); });
  }
  return appendNode(decl_.levels, made);
}

PolicyExprId AstBuilder::policy(const SyntaxNode& node) {
  const std::size_t first = decl_.policyTerms.size();
  for (auto children = node.children(); !children.empty(); children.skip(TokenKind::Plus)) {
    const SyntaxNode& part = children.take();
    if (part.isMissing()) {
      decl_.policyTerms.emplace_back();
    } else if (part.token == TokenKind::All) {
      decl_.policyTerms.push_back({PolicyTerm::Kind::All});
    } else if (part.token == TokenKind::Name) {
      decl_.policyTerms.push_back({PolicyTerm::Kind::Named, use(part, Role::Policy)});
    } else {
      addPairs(part);
    }
  }
  return appendNode(decl_.policies, {node.span, sliceSince(decl_.policyTerms, first)});
}

void AstBuilder::addPairs(const SyntaxNode& set) {
  for (auto children = set.children(); !children.empty();) {
    const SyntaxNode& pair = children.take();
    if (pair.kind != NodeKind::Pair) continue;
    auto sides = pair.children();
    const SyntaxNode& from = sides.take();
    const SyntaxNode& to = sides.takeAfterToken();
    const PolicyTerm term{PolicyTerm::Kind::Pair, use(from, Role::Principal),
                          to.token == TokenKind::Public ? kNone : use(to, Role::Principal)};
    decl_.policyTerms.push_back(from.isMissing() || to.isMissing() ? PolicyTerm() : term);
  }
}

TypeExprId AstBuilder::type(const SyntaxNode& node) {
  auto children = node.children();
  TypeExpr made{.span = node.span};
  const std::size_t start = mark();
  switch (node.kind) {
    case NodeKind::ParenthesizedType: return type(children.takeAfterToken());
    case NodeKind::PrimitiveType: made.kind = primitiveKind(children.peek()); break;
    case NodeKind::TupleType:
      made.kind = TypeExpr::Kind::Tuple;
      for (; !children.empty(); children.skip(TokenKind::Star)) push(type(children.take()));
      break;
    case NodeKind::ListType:
      made.kind = TypeExpr::Kind::List;
      push(type(children.take()));
      break;
    case NodeKind::RefType:
      made.kind = TypeExpr::Kind::Ref;
      push(type(children.take()));
      children.skip(TokenKind::Ref);
      made.level = level(children.takeAfterToken());
      break;
    case NodeKind::FunctionType:
      made.kind = TypeExpr::Kind::Arrow;
      push(type(children.take()));
      made.bound = bound(children.take());
      push(type(children.take()));
      break;
    case NodeKind::NamedType: namedType(node, made); break;
    case NodeKind::Token: made.kind = TypeExpr::Kind::Variable; break;
    default: throwUnlowered();
  }
  made.parts = linkSince(start);
  return appendNode(decl_.types, made);
}

/// Leaves its arguments waiting.
void AstBuilder::namedType(const SyntaxNode& node, TypeExpr& made) {
  auto children = node.children();
  const SyntaxNode& first = children.take();
  const SyntaxNode& name = children.empty() ? first : children.take();
  if (name.isMissing()) return;
  if (first.kind == NodeKind::TypeArguments) {
    for (auto items = first.children(); !items.empty();) {
      const SyntaxNode& item = items.take();
      if (!isListPunctuation(item.token)) push(type(item));
    }
  } else if (&first != &name) {
    push(type(first));
  }
  made.kind = TypeExpr::Kind::Named;
  made.use = use(name, Role::Type);
}

void AstBuilder::typeDeclaration(SyntaxNode::Children parts) {
  if (parts.peek().kind == NodeKind::TypeParameters) {
    for (auto items = parts.take().children(); !items.empty();) {
      const SyntaxNode& item = items.take();
      if (item.token == TokenKind::TypeVariable) decl_.typeParameters.push_back(item.span);
    }
  }
  decl_.names.push_back(parts.take().span);
  const SyntaxNode& body = parts.takeAfterToken();
  if (body.kind != NodeKind::RecordType && body.kind != NodeKind::VariantType) {
    decl_.type = type(body);
    return;
  }
  decl_.typeForm = body.kind == NodeKind::RecordType ? TypeForm::Record : TypeForm::Variant;
  for (auto members = body.children(); !members.empty();) {
    auto member = members.take().children();
    if (member.empty() || member.peek().isMissing()) continue;
    decl_.names.push_back(member.take().span);
    decl_.memberTypes.push_back(member.empty() ? kNone : type(member.takeAfterToken()));
  }
}

Slice AstBuilder::bound(const SyntaxNode& node) {
  const std::size_t first = decl_.boundItems.size();
  for (auto children = node.children(); !children.empty();) {
    const SyntaxNode& item = children.take();
    if (item.kind != NodeKind::BoundItem) continue;
    auto parts = item.children();
    BoundItem made{boundItemKind(parts.take().token)};
    if (parts.peek().kind == NodeKind::LevelExpression) {
      made.level = level(parts.peek());
    } else {
      made.policy = policy(parts.peek());
    }
    decl_.boundItems.push_back(made);
  }
  return sliceSince(decl_.boundItems, first);
}

PatternId AstBuilder::pattern(const SyntaxNode& node) {
  auto children = node.children();
  if (node.kind == NodeKind::ParenthesizedPattern) return pattern(children.takeAfterToken());
  Pattern made{patternKind(node), node.span};
  switch (made.kind) {
    case Pattern::Kind::Error:
    case Pattern::Kind::Wildcard:
    case Pattern::Kind::Unit: break;
    case Pattern::Kind::Name:
      if (scopes_.readingOf(node.span) != Reading::Constructor) break;
      return constructorPattern(node, nullptr);
    case Pattern::Kind::Constructor: {
      const SyntaxNode& name = children.take();
      return name.isMissing() ? pattern(children.take())
                              : constructorPattern(name, &children.take());
    }
    case Pattern::Kind::Record:
      made.fields = fieldsOf(node);
      made.parts = linkItems(node, [&](const SyntaxNode& field) { return fieldPattern(field); });
      break;
    case Pattern::Kind::Bool: made.value = node.token == TokenKind::True ? 1 : 0; break;
    case Pattern::Kind::String: made.value = string(node); break;
    case Pattern::Kind::Int: {
      const bool negative = children.skip(TokenKind::Minus);
      made.value = integer(negative ? children.peek() : node, negative);
      break;
    }
    case Pattern::Kind::Annotated: {
      const std::size_t start = mark();
      push(pattern(children.takeAfterToken()));
      made.parts = linkSince(start);
      made.type = type(children.takeAfterToken());
      break;
    }
    case Pattern::Kind::Tuple:
    case Pattern::Kind::List:
    case Pattern::Kind::Cons:
      made.parts = linkItems(node, [&](const SyntaxNode& part) { return pattern(part); });
      break;
  }
  return appendNode(decl_.patterns, made);
}

PatternId AstBuilder::binder(const SyntaxNode& name) {
  return appendNode(decl_.patterns,
                    {name.isMissing() ? Pattern::Kind::Error : Pattern::Kind::Name, name.span});
}

PatternId AstBuilder::constructorPattern(const SyntaxNode& name, const SyntaxNode* payload) {
  Pattern made{
      .kind = Pattern::Kind::Constructor, .span = name.span, .use = use(name, Role::Value)};
  const std::size_t start = mark();
  if (payload != nullptr) {
    push(pattern(*payload));
    made.span.end = payload->span.end;
  }
  made.parts = linkSince(start);
  return appendNode(decl_.patterns, made);
}

/// `{balance}` is short for `{balance = balance}`. kNone if the field's name is missing.
PatternId AstBuilder::fieldPattern(const SyntaxNode& field) {
  auto parts = field.children();
  const SyntaxNode& name = parts.take();
  if (name.isMissing()) return kNone;
  return parts.empty() ? binder(name) : pattern(parts.takeAfterToken());
}

Slice AstBuilder::fieldsOf(const SyntaxNode& record) {
  return linkItems(record, [&](const SyntaxNode& item) {
    const bool isField = item.kind == NodeKind::FieldValue || item.kind == NodeKind::FieldPattern;
    return isField ? use(item.children().peek(), Role::Field) : kNone;
  });
}

std::int64_t AstBuilder::integer(const SyntaxNode& digits, bool negative) {
  if (digits.isMissing()) return 0;
  const std::string_view text = decl_.textOf(digits.span);
  constexpr auto kGreatest = static_cast<std::uint64_t>(std::numeric_limits<std::int64_t>::max());
  std::uint64_t magnitude = 0;
  const auto result = std::from_chars(text.data(), text.data() + text.size(), magnitude);
  if (result.ec != std::errc() || magnitude > kGreatest + (negative ? 1 : 0)) {
    decl_.faults.push_back({SyntaxFault::Kind::IntegerTooLarge, digits.span});
    return 0;
  }
  return static_cast<std::int64_t>(negative ? 0 - magnitude : magnitude);
}

std::int64_t AstBuilder::string(const SyntaxNode& literal) {
  const std::string_view text = decl_.textOf(literal.span);
  std::string value;
  for (std::size_t offset = 1; offset + 1 < text.size(); ++offset) {
    char byte = text[offset];
    if (byte == '\\') {
      byte = text[++offset];
      if (byte == 'n') byte = '\n';
      if (byte == 't') byte = '\t';
    }
    value += byte;
  }
  return appendNode(decl_.strings, std::move(value));
}

Slice AstBuilder::linkSince(std::size_t mark) {
  const std::size_t first = decl_.links.size();
  decl_.links.insert(decl_.links.end(), waiting_.begin() + static_cast<std::ptrdiff_t>(mark),
                     waiting_.end());
  waiting_.resize(mark);
  return sliceSince(decl_.links, first);
}

bool AstBuilder::isListPunctuation(TokenKind kind) {
  return (kind >= TokenKind::LeftParen && kind <= TokenKind::Semicolon) || kind == TokenKind::Cons;
}

}  // namespace dsec
