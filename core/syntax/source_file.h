#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/syntax/ast.h"
#include "core/text/executor.h"
#include "core/text/span.h"

namespace dsec {

/// Names a declaration for as long as its text is unchanged. Ids are small, and are reused.
using DeclId = std::uint32_t;

inline constexpr std::size_t kMaxSourceBytes = std::size_t{32} << 20U;

/// Parses text that holds one declaration. Safe to call from any thread.
std::shared_ptr<const Decl> parseDeclaration(std::string text);

/// A file as a row of declarations whose texts add up to the whole; there is always at least one.
/// An edit costs what it touches, and leaves exactly what a fresh parse of the new text would.
/// Past `kMaxSourceBytes` the text is kept as one broken Blank with a `limit-exceeded`.
class SourceFile {
 public:
  /// An id is in at most one of the two lists; a removed one is not reused before the next edit.
  struct Change {
    std::vector<DeclId> removed;
    std::vector<DeclId> added;
  };
  struct Place {
    DeclId decl = kNone;
    std::uint32_t offset = 0;
  };

  /// `text` is valid UTF-8. May be built on one thread and then moved to another.
  SourceFile(std::string_view text, Executor& executor);
  SourceFile(SourceFile&& other) noexcept;
  SourceFile& operator=(SourceFile&& other) noexcept;
  ~SourceFile();

  /// Positions past the end of a line or of the file are clamped.
  Change edit(Range range, std::string_view replacement);
  /// Keeps the declarations at either end that did not change.
  Change replaceAll(std::string_view text, Executor& executor);
  /// Parses a declaration again, now that it is known what its names mean. See reading.h.
  void reread(DeclId id, const ScopeReader& scope);

  /// In source order.
  [[nodiscard]] std::span<const DeclId> declarations() const;
  /// False for one that was removed, whose text lingers until the next edit.
  [[nodiscard]] bool has(DeclId id) const;
  [[nodiscard]] const Decl& decl(DeclId id) const { return *share(id); }
  [[nodiscard]] const std::shared_ptr<const Decl>& share(DeclId id) const;

  /// Where the declaration's `text` starts.
  [[nodiscard]] Position startOf(DeclId id) const;
  [[nodiscard]] Range rangeOf(DeclId id, Span span) const;
  [[nodiscard]] Place placeAt(Position position) const;

  [[nodiscard]] std::uint32_t lineCount() const;
  /// Without its line end; empty past the end of the file.
  [[nodiscard]] std::string line(std::uint32_t index) const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string textIn(Range range) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace dsec
