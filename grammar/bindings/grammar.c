#include "grammar.h"

#include "tree_sitter/parser.h"

size_t dsecStateCount(void) { return tree_sitter_dsec()->state_count; }

static struct DsecAction decodeAction(const TSLanguage* language, TSSymbol symbol, uint16_t value) {
  if (value == 0) return (struct DsecAction){kDsecReject, 0, 0};
  if (symbol >= language->token_count) return (struct DsecAction){kDsecShift, 0, value};
  // An entry has a second action only for the sake of incremental parsing.
  const TSParseAction action = language->parse_actions[value + 1].action;
  switch (action.type) {
    case TSParseActionTypeShift: return (struct DsecAction){kDsecShift, 0, action.shift.state};
    case TSParseActionTypeReduce:
      return (struct DsecAction){kDsecReduce, action.reduce.child_count, action.reduce.symbol};
    case TSParseActionTypeAccept: return (struct DsecAction){kDsecAccept, 0, 0};
    default: return (struct DsecAction){kDsecReject, 0, 0};
  }
}

static void fillRow(const TSLanguage* language, size_t state, struct DsecAction* row) {
  if (state < language->large_state_count) {
    const uint16_t* values = &language->parse_table[state * language->symbol_count];
    for (uint32_t symbol = 0; symbol < language->symbol_count; ++symbol) {
      row[symbol] = decodeAction(language, (TSSymbol)symbol, values[symbol]);
    }
    return;
  }
  // A small state is a list of groups: a value, a count, and the symbols that share the value.
  const uint32_t start = language->small_parse_table_map[state - language->large_state_count];
  const uint16_t* data = &language->small_parse_table[start];
  for (uint16_t groups = *data++; groups > 0; --groups) {
    const uint16_t value = *data++;
    for (uint16_t count = *data++; count > 0; --count, ++data) {
      row[*data] = decodeAction(language, *data, value);
    }
  }
}

void dsecFillActions(struct DsecAction* table) {
  const TSLanguage* language = tree_sitter_dsec();
  for (size_t state = 0; state < language->state_count; ++state) {
    fillRow(language, state, &table[state * language->symbol_count]);
  }
}

struct ArrayLexer {
  TSLexer base;
  const int32_t* next;
  const int32_t* end;
  const int32_t* tokenEnd;
  bool skipped;
};

static bool atEnd(const TSLexer* base) {
  const struct ArrayLexer* lexer = (const struct ArrayLexer*)base;
  return lexer->next == lexer->end;
}

static void advance(TSLexer* base, bool skip) {
  struct ArrayLexer* lexer = (struct ArrayLexer*)base;
  lexer->skipped |= skip;
  if (!atEnd(base)) ++lexer->next;
  base->lookahead = atEnd(base) ? 0 : *lexer->next;
}

static void markEnd(TSLexer* base) {
  struct ArrayLexer* lexer = (struct ArrayLexer*)base;
  lexer->tokenEnd = lexer->next;
}

int dsecIsName(const int32_t* codePoints, size_t count) {
  if (count == 0) return 0;
  const TSLanguage* language = tree_sitter_dsec();
  struct ArrayLexer lexer = {
      .base = {.lookahead = *codePoints, .advance = advance, .mark_end = markEnd, .eof = atEnd},
      .next = codePoints,
      .end = codePoints + count,
  };
  // Lexer state 0 knows every token.
  return language->lex_fn(&lexer.base, 0) && !lexer.skipped && lexer.tokenEnd == lexer.end &&
         lexer.base.result_symbol == language->keyword_capture_token;
}
