#include "core/ide/format/format.h"

#include "core/ide/format/layout.h"
#include "core/ide/format/style.h"
#include "core/syntax/parse.h"
#include "core/text/difference.h"
#include "core/text/lines.h"

namespace dsec::ide {
namespace formatting {
namespace {

/// Some editors leave the byte-order mark in the text.
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

/// Empty if there is none.
std::string_view firstLineEnd(std::string_view text) {
  const std::string_view rest = text.substr(endOfLine(text, 0));
  return rest.substr(0, rest.starts_with("\r\n") ? 2 : 1);
}

/// The indentation of a declaration is the end of the text of the one before.
std::string_view indentationOfNext(const Decl& decl) {
  const std::string_view text = decl.text;
  const std::size_t start = text.find_last_not_of(" \t") + 1;
  return start == 0 || isLineEnd(text[start - 1]) ? text.substr(start) : "";
}

/// `atomic f x` is broken only if no def is called `atomic`, which the text alone does not tell.
bool isWellFormed(const Decl& decl) {
  if (decl.hasUnfinishedType) return false;
  if (!decl.broken || decl.assumptions.empty()) return !decl.broken;
  TreeParser parser;
  return !reparseDeclaration(decl.text, parser, [](std::string_view) {
            return Reading::Ordinary;
          })->broken;
}

class FileFormatter {
 public:
  FileFormatter(const SourceFile& file, std::optional<Range> range)
      : file_(file), ids_(file.declarations()), range_(range) {
    for (const DeclId id : ids_) {
      const std::string_view lineEnd = firstLineEnd(file.decl(id).text);
      if (lineEnd.empty()) continue;
      fileLineEnd_ = lineEnd;
      break;
    }
  }

  /// What the text of this declaration becomes.
  [[nodiscard]] std::string textAt(std::size_t index) const {
    const Decl& decl = file_.decl(ids_[index]);
    const bool isLast = index + 1 == ids_.size();
    const std::string_view indentation = isLast ? "" : indentationOfNext(decl);
    const bool movesNext = !isLast && isFormatted(index + 1);
    std::string text = isFormatted(index)
                           ? format(decl, isLast, movesNext ? indentation.size() : 0)
                           : decl.text.substr(0, decl.text.size() - indentation.size());
    if (!movesNext) text += indentation;
    return text;
  }

  /// Its text ends with the indentation of the next.
  [[nodiscard]] bool mayChange(std::size_t index) const {
    return isInRange(index) || (index + 1 < ids_.size() && isInRange(index + 1));
  }

 private:
  [[nodiscard]] bool isFormatted(std::size_t index) const {
    const Decl& decl = file_.decl(ids_[index]);
    return isInRange(index) && isWellFormed(decl);
  }

  [[nodiscard]] bool isInRange(std::size_t index) const {
    if (!range_) return true;
    const Decl& decl = file_.decl(ids_[index]);
    const auto end =
        decl.kind == DeclKind::Blank ? static_cast<std::uint32_t>(decl.text.size()) : decl.span.end;
    const Range own = file_.rangeOf(ids_[index], {0, end});
    if (range_->start == range_->end) return own.start <= range_->end && range_->start <= own.end;
    return own.start < range_->end && range_->start < own.end;
  }

  /// A comment below the code that is further in than `margin` is taken to belong to its body.
  [[nodiscard]] std::string format(const Decl& decl, bool isLast, std::size_t margin) const {
    const std::string_view source = decl.text;
    const std::string_view lineEnd =
        firstLineEnd(source).empty() ? fileLineEnd_ : firstLineEnd(source);
    std::string text;
    if (decl.kind != DeclKind::Blank) {
      for (const Comment& line : commentsIn(source.substr(0, decl.span.begin)).each) {
        text.append(line.text).append(lineEnd);
      }
      Layout layout(source, decl.span);
      layOutDeclaration(syntaxTreeOf(decl).front(), layout);
      text += layout.render(lineEnd);
    }

    const Comments below = commentsIn(source.substr(decl.span.end));
    bool inBody = decl.kind != DeclKind::Blank;
    for (const Comment& comment : below.each) {
      if (!text.empty() && comment.lineEndsBefore == 0) {
        text += ' ';
      } else if (!text.empty()) {
        inBody = inBody && comment.column > margin;
        text += lineEnd;
        if (comment.lineEndsBefore > 1) text += lineEnd;
        if (inBody) text.append(kIndentWidth, ' ');
      }
      text += comment.text;
    }
    if (!text.empty()) {
      text += lineEnd;
      if (!isLast && below.lineEndsAfter > 1) text += lineEnd;
    }
    return source.starts_with(kByteOrderMark) ? std::string(kByteOrderMark) + text : text;
  }

  const SourceFile& file_;
  std::span<const DeclId> ids_;
  std::optional<Range> range_;
  std::string_view fileLineEnd_ = "\n";
};

}  // namespace
}  // namespace formatting

std::string formatText(const SourceFile& file) {
  const formatting::FileFormatter formatter(file, std::nullopt);
  std::string text;
  for (std::size_t index = 0; index < file.declarations().size(); ++index) {
    text += formatter.textAt(index);
  }
  return text;
}

std::vector<TextEdit> formatEdits(const SourceFile& file, std::optional<Range> range,
                                  const StopRequested& stop) {
  const formatting::FileFormatter formatter(file, range);
  std::vector<TextEdit> edits;
  for (std::size_t index = 0; index < file.declarations().size(); ++index) {
    if (!formatter.mayChange(index)) continue;
    if (stop && stop()) break;
    const DeclId id = file.declarations()[index];
    const std::string text = formatter.textAt(index);
    if (text == file.decl(id).text) continue;
    const TextDifference difference = differenceBetween(file.decl(id).text, text);
    edits.push_back({file.rangeOf(id, difference.before),
                     text.substr(difference.after.begin, difference.after.size())});
  }
  return edits;
}

}  // namespace dsec::ide
