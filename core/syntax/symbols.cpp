#include "core/syntax/symbols.h"

#include <tree_sitter/api.h>

#include <array>
#include <stdexcept>
#include <string>
#include <utility>

#include "grammar/bindings/grammar.h"

namespace dsec {
namespace {

constexpr auto kFirstRule = static_cast<std::size_t>(NodeKind::LevelExpression);

// clang-format off
/// In the order of `NodeKind`.
constexpr auto kRuleNames = std::to_array<std::string_view>({
    "level_expression", "principal_set", "policy_expression", "pair_set", "pair", "sequence",
    "let_expression", "let_function", "fun_expression", "match_expression", "match_arm",
    "if_expression", "allowed_expression", "flow_expression", "spawn_expression",
    "while_expression", "assignment", "binary_expression", "unary_expression", "application",
    "ref_expression", "unit_literal", "dereference", "parenthesized_expression",
    "annotated_expression", "tuple_expression", "list_expression", "parameters", "cons_pattern",
    "negative_pattern", "parenthesized_pattern", "annotated_pattern", "tuple_pattern",
    "list_pattern", "function_type", "tuple_type", "primitive_type", "parenthesized_type",
    "list_type", "ref_type", "bound", "bound_item"});
// clang-format on
static_assert(kFirstRule + kRuleNames.size() == static_cast<std::size_t>(NodeKind::BoundItem) + 1);

constexpr auto kNamedTokens = std::to_array<std::pair<std::string_view, TokenKind>>({
    {"name", TokenKind::Name},
    {"type_variable", TokenKind::TypeVariable},
    {"integer", TokenKind::Integer},
    {"string_literal", TokenKind::String},
    {"comment", TokenKind::Comment},
    {"doc_comment", TokenKind::DocComment},
});

SymbolMeaning meaningOfName(std::string_view name) {
  if (name == "source_file") return {NodeKind::SourceFile};
  if (name.ends_with("_declaration")) return {NodeKind::Declaration};
  for (std::size_t index = 0; index < kRuleNames.size(); ++index) {
    if (kRuleNames.at(index) == name) return {static_cast<NodeKind>(kFirstRule + index)};
  }
  for (const auto& [tokenName, kind] : kNamedTokens) {
    if (tokenName == name) return {NodeKind::Token, kind};
  }
  for (std::size_t index = 0; index < kTokenKindCount; ++index) {
    const auto kind = static_cast<TokenKind>(index);
    if (spellingOf(kind) == name) return {NodeKind::Token, kind};
  }
  throw std::logic_error("core/syntax does not know the grammar's symbol " + std::string(name));
}

std::vector<SymbolMeaning> readMeanings() {
  const TSLanguage* language = tree_sitter_dsec();
  std::vector<SymbolMeaning> meanings(ts_language_symbol_count(language));
  meanings.front() = {NodeKind::Token, TokenKind::EndOfText};
  for (std::size_t index = 1; index < meanings.size(); ++index) {
    const auto symbol = static_cast<TSSymbol>(index);
    if (ts_language_symbol_type(language, symbol) == TSSymbolTypeAuxiliary) continue;
    meanings[index] = meaningOfName(ts_language_symbol_name(language, symbol));
  }
  return meanings;
}

}  // namespace

const std::vector<SymbolMeaning>& symbolMeanings() {
  static const std::vector<SymbolMeaning> kMeanings = readMeanings();
  return kMeanings;
}

}  // namespace dsec
