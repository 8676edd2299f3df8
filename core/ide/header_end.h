#pragma once

#include <cstdint>
#include <optional>

#include "core/syntax/ast.h"
#include "core/syntax/tokens.h"

namespace dsec::ide {

/// Where the last token before a declaration's `=` ends. No pattern, type or policy holds an `=`.
inline std::optional<std::uint32_t> endOfHeader(const Decl& decl) {
  for (std::uint32_t end = decl.span.begin;;) {
    const Token token = nextCodeToken(decl.text, end);
    if (token.kind == TokenKind::Equal) return end;
    if (token.kind == TokenKind::EndOfText) return std::nullopt;
    end = token.span.end;
  }
}

}  // namespace dsec::ide
