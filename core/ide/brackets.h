#pragma once

#include "core/syntax/tokens.h"

namespace dsec::ide {

constexpr bool opensBracket(TokenKind kind) {
  return kind == TokenKind::LeftParen || kind == TokenKind::LeftBracket ||
         kind == TokenKind::LeftBrace;
}

constexpr bool closesBracket(TokenKind kind) {
  return kind == TokenKind::RightParen || kind == TokenKind::RightBracket ||
         kind == TokenKind::RightBrace;
}

}  // namespace dsec::ide
