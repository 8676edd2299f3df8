// `type` is no reserved word. It starts a declaration only where a type's header and `=` follow,
// and the generated lexer cannot look that far ahead. core/syntax/split.cpp has the same rule.

#include "tree_sitter/parser.h"

enum { kTypeKeyword };

static bool isSpace(int32_t point) {
  return point == ' ' || (point >= '\t' && point <= '\r') || point == 0xA0 || point == 0x061C ||
         point == 0x1680 || (point >= 0x2000 && point <= 0x200A) || point == 0x200E ||
         point == 0x200F || (point >= 0x202A && point <= 0x202F) || point == 0x205F ||
         (point >= 0x2066 && point <= 0x2069) || point == 0x3000 || point == 0xFEFF;
}

// Beyond ASCII this takes more than names may hold. The generated lexer then refuses the name.
static bool isNamePart(int32_t point) {
  return (point >= 'a' && point <= 'z') || (point >= 'A' && point <= 'Z') ||
         (point >= '0' && point <= '9') || point == '_' || (point > 0x7F && !isSpace(point));
}

static bool take(TSLexer* lexer, int32_t point) {
  if (lexer->lookahead != point) return false;
  lexer->advance(lexer, false);
  return true;
}

// Passes over spaces and comments. False at a `/` that starts no comment.
static bool skipGap(TSLexer* lexer) {
  while (true) {
    while (isSpace(lexer->lookahead)) lexer->advance(lexer, false);
    if (!take(lexer, '/')) return true;
    if (!take(lexer, '/')) return false;
    while (!lexer->eof(lexer) && lexer->lookahead != '\n' && lexer->lookahead != '\r') {
      lexer->advance(lexer, false);
    }
  }
}

static bool takeName(TSLexer* lexer) {
  if (!isNamePart(lexer->lookahead)) return false;
  while (isNamePart(lexer->lookahead)) lexer->advance(lexer, false);
  return skipGap(lexer);
}

static bool takeParameters(TSLexer* lexer) {
  if (take(lexer, '\'')) return takeName(lexer);
  if (!take(lexer, '(')) return true;
  do {
    if (!skipGap(lexer) || !take(lexer, '\'') || !takeName(lexer)) return false;
  } while (take(lexer, ','));
  return take(lexer, ')') && skipGap(lexer);
}

// Tree-sitter fixes these names and their parameters.
// NOLINTBEGIN(readability-identifier-naming, readability-non-const-parameter)

bool tree_sitter_dsec_external_scanner_scan(void* state, TSLexer* lexer, const bool* valid) {
  (void)state;
  if (!valid[kTypeKeyword]) return false;
  while (isSpace(lexer->lookahead)) lexer->advance(lexer, true);
  for (const char* letter = "type"; *letter != '\0'; ++letter) {
    if (!take(lexer, *letter)) return false;
  }
  if (isNamePart(lexer->lookahead)) return false;
  lexer->mark_end(lexer);
  lexer->result_symbol = kTypeKeyword;
  return skipGap(lexer) && takeParameters(lexer) && takeName(lexer) && take(lexer, '=') &&
         lexer->lookahead != '=';
}

// The scanner keeps no state.

void* tree_sitter_dsec_external_scanner_create(void) { return NULL; }

void tree_sitter_dsec_external_scanner_destroy(void* state) { (void)state; }

unsigned tree_sitter_dsec_external_scanner_serialize(void* state, char* buffer) {
  (void)state;
  (void)buffer;
  return 0;
}

void tree_sitter_dsec_external_scanner_deserialize(void* state, const char* buffer, unsigned size) {
  (void)state;
  (void)buffer;
  (void)size;
}

// NOLINTEND(readability-identifier-naming, readability-non-const-parameter)
