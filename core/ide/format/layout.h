#pragma once

// Fits the tokens of one declaration into lines. The caller gives every token in order, says what
// kind of gap precedes each, and groups the gaps that break together. Comments need no mention:
// they are found between the tokens, and break the gap that they are in.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/text/span.h"

namespace dsec::ide::formatting {

inline constexpr std::uint32_t kLineWidth = 100;
inline constexpr std::uint32_t kIndentWidth = 2;

enum class Gap : std::uint8_t {
  None,
  Space,
  NoneOrBreak,     ///< Breaks with its group.
  SpaceOrBreak,    ///< Breaks with its group.
  Fill,            ///< A space, unless what follows does not fit.
  Break,           ///< Always, and so do the groups around it.
  ParagraphBreak,  ///< The same, and it keeps an empty line where the source has one.
};

struct Comment {
  std::string_view text;
  std::uint32_t lineEndsBefore = 0;  ///< None: it trails code. Two: an empty line precedes it.
  std::uint32_t column = 0;
};

/// The comments in a stretch of text that has no code.
struct Comments {
  std::vector<Comment> each;
  std::uint32_t lineEndsAfter = 0;  ///< After the last, or in all of it if there is none.
};

Comments commentsIn(std::string_view text);

class Layout {
 public:
  /// `code` runs from a declaration's first token to its last.
  Layout(std::string_view text, Span code) : text_(text), code_(code), read_(code.begin) {}

  void token(Span span);
  /// For `;` and `,`, which go before any comments that precede them.
  void separator(Span span);
  /// The gap before the next token, in the current group; without one there is no space.
  void gap(Gap kind);
  /// The same before a token that ends a block, whose comments are still inside the block.
  void closingGap(Gap kind);

  void beginGroup();
  void endGroup();
  void indent() { ++depth_; }
  void outdent() { --depth_; }

  [[nodiscard]] std::string render(std::string_view lineEnd) const;

 private:
  /// A token with the gap before it.
  struct Piece {
    Span span;
    Gap gap = Gap::None;
    bool closes = false;
    bool emptyLineBefore = false;
    std::uint32_t group = kNone;
    std::uint32_t depth = 0;
    std::uint32_t firstComment = 0;
    std::uint32_t commentCount = 0;
  };
  struct Group {
    std::uint32_t begin = 0;  ///< The first piece whose token is inside it.
    std::uint32_t end = 0;
  };
  class Renderer;

  void add(Span span, bool takesComments);

  std::string_view text_;
  Span code_;
  std::uint32_t read_;
  std::vector<Piece> pieces_;
  std::vector<Comment> comments_;
  std::uint32_t placedComments_ = 0;
  std::vector<Group> groups_;
  std::vector<std::uint32_t> openGroups_;
  std::uint32_t depth_ = 0;
  Piece next_;
};

}  // namespace dsec::ide::formatting
