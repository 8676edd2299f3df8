#pragma once

// The generated parser, and read access to its tables. Only grammar.c knows their layout, which it
// takes from the `parser.h` that was generated with them.

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct TSLanguage;
const struct TSLanguage* tree_sitter_dsec(void);

enum { kDsecReject, kDsecShift, kDsecReduce, kDsecAccept };

/// What the parser does in one state on one symbol. After a reduction, it shifts the result.
struct DsecAction {
  uint8_t type;
  uint8_t childCount;  ///< Reduce.
  uint16_t target;     ///< Shift: a state. Reduce: a symbol.
};

size_t dsecStateCount(void);

/// Fills `table`, which starts zeroed and has a row for each state and a column for each symbol.
void dsecFillActions(struct DsecAction* table);

/// Whether the grammar's lexer reads all of these code points as one name.
int dsecIsName(const int32_t* codePoints, size_t count);

#ifdef __cplusplus
}
#endif
