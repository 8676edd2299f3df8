#pragma once

// Each function gives the first thing that is wrong, or an empty string.

#include <string>
#include <string_view>

#include "core/syntax/source_file.h"

namespace dsec::test {

/// What core/syntax/ast.h promises of any declaration, broken or not.
std::string shapeFault(const Decl& decl);

/// The formatter keeps the meaning, the comments and broken code, is idempotent, and its edits
/// agree with its text.
std::string formattingFault(std::string_view text);

/// Edits a `SourceFile` and a plain string side by side.
class EditedText {
 public:
  explicit EditedText(std::string text) : text_(std::move(text)), file_(text_, executor_) {}

  /// The file must then equal a fresh parse, and have reported exactly what changed.
  std::string editFault(Range range, std::string_view replacement);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const SourceFile& file() const { return file_; }

 private:
  Executor executor_;
  std::string text_;
  SourceFile file_;
};

/// By counting from the start of `text`; clamps as `SourceFile` does.
std::size_t offsetOf(std::string_view text, Position position);

}  // namespace dsec::test
