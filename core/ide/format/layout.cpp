#include "core/ide/format/layout.h"

#include <algorithm>
#include <span>

#include "core/syntax/tokens.h"
#include "core/text/columns.h"
#include "core/text/lines.h"

namespace dsec::ide::formatting {
namespace {

/// Without a limit, the size of deeply nested code would grow with the square of its depth.
constexpr std::uint32_t kMaxDepth = 40;

std::uint32_t widthOf(std::string_view text) {
  return columnFromBytes(text, kNone, ColumnUnit::CodePoint);
}

std::uint32_t widthOf(Gap gap) { return gap == Gap::None || gap == Gap::NoneOrBreak ? 0 : 1; }

}  // namespace

Comments commentsIn(std::string_view text) {
  Comments comments;
  std::uint32_t read = 0;
  for (Token token = nextToken(text, 0); token.isComment(); token = nextToken(text, read)) {
    const std::string_view space = text.substr(read, token.span.begin - read);
    const std::string_view comment = token.textIn(text);
    comments.each.push_back({comment.substr(0, comment.find_last_not_of(" \t") + 1),
                             countLineEnds(space),
                             widthOf(space.substr(space.find_last_of("\r\n") + 1))});
    read = token.span.end;
  }
  comments.lineEndsAfter = countLineEnds(text.substr(read));
  return comments;
}

void Layout::token(Span span) { add(span, true); }

// After the last token, a `///` comment would come to document the next declaration.
void Layout::separator(Span span) { add(span, span.end == code_.end); }

void Layout::add(Span span, bool takesComments) {
  const Comments before = commentsIn(text_.substr(read_, span.begin - read_));
  comments_.insert(comments_.end(), before.each.begin(), before.each.end());
  read_ = span.end;

  next_.span = span;
  if (next_.gap == Gap::None) next_.depth = depth_;
  next_.firstComment = placedComments_;
  if (takesComments) placedComments_ = static_cast<std::uint32_t>(comments_.size());
  next_.commentCount = placedComments_ - next_.firstComment;
  next_.emptyLineBefore = next_.gap == Gap::ParagraphBreak && before.lineEndsAfter > 1;
  pieces_.push_back(next_);
  next_ = {};
}

void Layout::gap(Gap kind) {
  next_.gap = kind;
  next_.group = openGroups_.empty() ? kNone : openGroups_.back();
  next_.depth = depth_;
}

void Layout::closingGap(Gap kind) {
  gap(kind);
  next_.closes = true;
}

void Layout::beginGroup() {
  openGroups_.push_back(static_cast<std::uint32_t>(groups_.size()));
  groups_.push_back({static_cast<std::uint32_t>(pieces_.size())});
}

void Layout::endGroup() {
  groups_[openGroups_.back()].end = static_cast<std::uint32_t>(pieces_.size());
  openGroups_.pop_back();
}

/// Each decision compares two running sums, so the whole takes linear time.
class Layout::Renderer {
 public:
  Renderer(const Layout& layout, std::string_view lineEnd)
      : layout_(layout), lineEnd_(lineEnd), broken_(layout.groups_.size()) {
    measure();
  }

  std::string run() && {
    std::size_t group = 0;
    for (std::uint32_t index = 0; index < layout_.pieces_.size(); ++index) {
      writeGap(index);
      for (; group < broken_.size() && layout_.groups_[group].begin == index; ++group) {
        broken_[group] = !fitsOnLine(layout_.groups_[group]);
      }
      const std::string_view token = textOf(layout_.pieces_[index]);
      output_ += token;
      column_ += widthOf(token);
    }
    return std::move(output_);
  }

 private:
  /// Of a piece, were the whole declaration on one line.
  struct Measure {
    std::uint32_t start = 0;
    std::uint32_t end = 0;
    std::uint32_t forcedBreaks = 0;  ///< Up to and including its own gap.
    std::uint32_t nextBreak = 0;     ///< The `end` of the last piece that must share its line.
  };

  [[nodiscard]] std::string_view textOf(const Piece& piece) const {
    return layout_.text_.substr(piece.span.begin, piece.span.size());
  }

  static bool mustBreak(const Piece& piece) {
    return piece.gap >= Gap::Break || piece.commentCount > 0;
  }

  void measure() {
    const std::vector<Piece>& pieces = layout_.pieces_;
    Measure running;
    for (const Piece& piece : pieces) {
      running.start = running.end + widthOf(piece.gap);
      running.end = running.start + widthOf(textOf(piece));
      running.forcedBreaks += mustBreak(piece) ? 1 : 0;
      running.nextBreak = running.end;
      measures_.push_back(running);
    }
    for (std::size_t index = pieces.size() - 1; index > 0; --index) {
      if (pieces[index].gap <= Gap::Space && !mustBreak(pieces[index])) {
        measures_[index - 1].nextBreak = measures_[index].nextBreak;
      }
    }
  }

  [[nodiscard]] bool fitsOnLine(Group group) const {
    const Measure& first = measures_[group.begin];
    const Measure& last = measures_[group.end - 1];
    return first.forcedBreaks == last.forcedBreaks &&
           column_ + last.nextBreak - first.start <= kLineWidth;
  }

  [[nodiscard]] bool breaksBefore(std::uint32_t index) const {
    const Piece& piece = layout_.pieces_[index];
    if (mustBreak(piece)) return true;
    if (piece.gap == Gap::Fill) {
      return column_ + 1 + measures_[index].nextBreak - measures_[index].start > kLineWidth;
    }
    return piece.gap > Gap::Space && broken_[piece.group];
  }

  void writeGap(std::uint32_t index) {
    const Piece& piece = layout_.pieces_[index];
    if (!breaksBefore(index)) {
      output_.append(widthOf(piece.gap), ' ');
      column_ += widthOf(piece.gap);
      return;
    }
    // Where only a comment breaks the line, the rest is indented as its continuation.
    const std::uint32_t depth = piece.depth + (piece.gap <= Gap::Space ? 1 : 0);
    bool afterCode = true;
    for (const Comment& comment :
         std::span(layout_.comments_).subspan(piece.firstComment, piece.commentCount)) {
      if (afterCode && comment.lineEndsBefore == 0) {
        output_ += ' ';
      } else {
        const bool mayBeApart = !afterCode || piece.gap == Gap::ParagraphBreak;
        startLine(depth + (piece.closes ? 1 : 0), mayBeApart && comment.lineEndsBefore > 1);
      }
      output_ += comment.text;
      afterCode = false;
    }
    startLine(depth, piece.emptyLineBefore);
  }

  void startLine(std::uint32_t depth, bool afterEmptyLine) {
    output_ += lineEnd_;
    if (afterEmptyLine) output_ += lineEnd_;
    column_ = std::min(depth, kMaxDepth) * kIndentWidth;
    output_.append(column_, ' ');
  }

  const Layout& layout_;
  std::string_view lineEnd_;
  std::vector<Measure> measures_;
  std::vector<bool> broken_;
  std::string output_;
  std::uint32_t column_ = 0;
};

std::string Layout::render(std::string_view lineEnd) const {
  return Renderer(*this, lineEnd).run();
}

}  // namespace dsec::ide::formatting
