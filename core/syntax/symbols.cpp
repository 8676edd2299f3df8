#include "core/syntax/symbols.h"

#include <tree_sitter/api.h>

#include <array>
#include <optional>
#include <string_view>
#include <utility>

#include "core/syntax/fixed_tokens.h"
#include "grammar/bindings/grammar.h"

namespace dsec {
namespace {

/// The build copies these out of the generated parser.
constexpr auto kGrammarSymbols = std::to_array<std::string_view>({
#include "generated/grammar_symbols.inc"
});

constexpr auto kRules = std::to_array<std::pair<std::string_view, NodeKind>>({
    {"source_file", NodeKind::SourceFile},
    {"type_parameters", NodeKind::TypeParameters},
    {"record_type", NodeKind::RecordType},
    {"field_type", NodeKind::FieldType},
    {"variant_type", NodeKind::VariantType},
    {"variant_case", NodeKind::VariantCase},
    {"level_expression", NodeKind::LevelExpression},
    {"principal_set", NodeKind::PrincipalSet},
    {"policy_expression", NodeKind::PolicyExpression},
    {"pair_set", NodeKind::PairSet},
    {"pair", NodeKind::Pair},
    {"sequence", NodeKind::Sequence},
    {"let_expression", NodeKind::LetExpression},
    {"let_function", NodeKind::LetFunction},
    {"fun_expression", NodeKind::FunExpression},
    {"match_expression", NodeKind::MatchExpression},
    {"match_arm", NodeKind::MatchArm},
    {"if_expression", NodeKind::IfExpression},
    {"allowed_expression", NodeKind::AllowedExpression},
    {"flow_expression", NodeKind::FlowExpression},
    {"spawn_expression", NodeKind::SpawnExpression},
    {"while_expression", NodeKind::WhileExpression},
    {"assignment", NodeKind::Assignment},
    {"binary_expression", NodeKind::BinaryExpression},
    {"unary_expression", NodeKind::UnaryExpression},
    {"application", NodeKind::Application},
    {"ref_expression", NodeKind::RefExpression},
    {"unit_literal", NodeKind::UnitLiteral},
    {"dereference", NodeKind::Dereference},
    {"parenthesized_expression", NodeKind::ParenthesizedExpression},
    {"annotated_expression", NodeKind::AnnotatedExpression},
    {"tuple_expression", NodeKind::TupleExpression},
    {"list_expression", NodeKind::ListExpression},
    {"field_access", NodeKind::FieldAccess},
    {"record_expression", NodeKind::RecordExpression},
    {"field_value", NodeKind::FieldValue},
    {"parameters", NodeKind::Parameters},
    {"cons_pattern", NodeKind::ConsPattern},
    {"negative_pattern", NodeKind::NegativePattern},
    {"parenthesized_pattern", NodeKind::ParenthesizedPattern},
    {"annotated_pattern", NodeKind::AnnotatedPattern},
    {"tuple_pattern", NodeKind::TuplePattern},
    {"list_pattern", NodeKind::ListPattern},
    {"constructor_pattern", NodeKind::ConstructorPattern},
    {"record_pattern", NodeKind::RecordPattern},
    {"field_pattern", NodeKind::FieldPattern},
    {"function_type", NodeKind::FunctionType},
    {"tuple_type", NodeKind::TupleType},
    {"primitive_type", NodeKind::PrimitiveType},
    {"parenthesized_type", NodeKind::ParenthesizedType},
    {"list_type", NodeKind::ListType},
    {"ref_type", NodeKind::RefType},
    {"named_type", NodeKind::NamedType},
    {"type_arguments", NodeKind::TypeArguments},
    {"bound", NodeKind::Bound},
    {"bound_item", NodeKind::BoundItem},
});

constexpr auto kNamedTokens = std::to_array<std::pair<std::string_view, TokenKind>>({
    {"name", TokenKind::Name},
    {"type_variable", TokenKind::TypeVariable},
    {"integer", TokenKind::Integer},
    {"string_literal", TokenKind::String},
    {"comment", TokenKind::Comment},
    {"doc_comment", TokenKind::DocComment},
});

constexpr std::optional<SymbolMeaning> meaningOfName(std::string_view name) {
  if (name.size() > 1 && name.front() == '_') return SymbolMeaning{NodeKind::Hidden};
  if (name.ends_with("_declaration")) return SymbolMeaning{NodeKind::Declaration};
  for (const auto& [ruleName, kind] : kRules) {
    if (ruleName == name) return SymbolMeaning{kind};
  }
  for (const auto& [tokenName, kind] : kNamedTokens) {
    if (tokenName == name) return SymbolMeaning{NodeKind::Token, kind};
  }
  for (const auto& [kind, spelling] : kFixedTokens) {
    if (spelling == name) return SymbolMeaning{NodeKind::Token, kind};
  }
  return std::nullopt;
}

/// Whether each symbol of the grammar has a kind, and each kind a symbol.
constexpr bool kindsMatchGrammar() {
  std::array<bool, kNodeKindCount> hasRule{};
  std::array<bool, kTokenKindCount> hasToken{};
  hasToken[static_cast<std::size_t>(TokenKind::EndOfText)] = true;
  for (const std::string_view name : kGrammarSymbols) {
    const std::optional<SymbolMeaning> meaning = meaningOfName(name);
    if (!meaning) return false;
    hasRule[static_cast<std::size_t>(meaning->node)] = true;
    hasToken[static_cast<std::size_t>(meaning->token)] = true;
  }
  bool hasAll = true;
  for (const bool has : hasRule) hasAll = hasAll && has;
  for (const bool has : hasToken) hasAll = hasAll && has;
  return hasAll;
}
static_assert(kindsMatchGrammar(), "NodeKind or TokenKind differs from grammar/grammar.js");

std::vector<SymbolMeaning> readMeanings() {
  const TSLanguage* language = tree_sitter_dsec();
  std::vector<SymbolMeaning> meanings(ts_language_symbol_count(language));
  meanings.front() = {NodeKind::Token, TokenKind::EndOfText};
  for (std::size_t index = 1; index < meanings.size(); ++index) {
    const auto symbol = static_cast<TSSymbol>(index);
    if (ts_language_symbol_type(language, symbol) == TSSymbolTypeAuxiliary) continue;
    meanings[index] = meaningOfName(ts_language_symbol_name(language, symbol)).value();
  }
  return meanings;
}

}  // namespace

const std::vector<SymbolMeaning>& symbolMeanings() {
  static const std::vector<SymbolMeaning> kMeanings = readMeanings();
  return kMeanings;
}

}  // namespace dsec
