#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

/// The contents of folders, as the host lends them for the paths of imports.
class FolderLister {
 public:
  struct Entry {
    std::string name;
    bool isFolder = false;
  };

  virtual ~FolderLister() = default;
  /// In any order; empty for a folder that cannot be read.
  virtual std::vector<Entry> list(const std::string& folder) = 0;
};

struct CompletionItem {
  enum class Kind : std::uint8_t {
    Local,
    Function,  ///< A def with parameters, or a local function.
    Constant,  ///< Any other def.
    Var,
    Principal,
    Level,
    Policy,
    Domain,
    Constructor,
    DeclaredType,
    Field,
    Type,  ///< A built-in one, or a type variable.
    Keyword,
    Snippet,
    File,
    Folder,
  };
  std::string label;  ///< Also what the client is to filter by.
  Kind kind = Kind::Keyword;
  std::string detail;   ///< As written, on one line; may be empty.
  std::string text;     ///< What to insert, as plain text.
  std::string snippet;  ///< The same with tab stops, in TextMate's syntax; empty if it has none.
};

/// Whether `resolveCompletion` has more to say of such an item.
constexpr bool isResolvable(CompletionItem::Kind kind) {
  return kind <= CompletionItem::Kind::DeclaredType;
}

struct Completions {
  Range replaced;  ///< The part of the word, or of the path's last step, before the position.
  std::uint32_t wordEnd = 0;          ///< The column at which that word ends.
  std::vector<CompletionItem> items;  ///< The best first.
  bool incomplete = false;            ///< More typing may bring other items: ask again.

  /// With the rest of the word, which follows the position.
  [[nodiscard]] Range replacedWord() const {
    return {replaced.start, {replaced.end.line, wordEnd}};
  }
};

/// No list has more top-level names than this, so that its cost does not grow with the program.
inline constexpr std::size_t kMaxCompletedNames = 50;

/// The characters, besides those of names, after which a list is worth asking for.
inline constexpr std::string_view kCompletionTriggers = "@!{<[\"/.";

/// `triggered` says that one of those characters asked, and not the user: then `[` as the start of
/// a list, and `<` and `/` as operators, get no list.
Completions completions(const Workspace& workspace, FileId file, Position position,
                        FolderLister& folders, bool triggered = false);

struct CompletionDetails {
  std::string detail;         ///< In source syntax, with the inferred type.
  std::string documentation;  ///< Plain text; may be empty.
};

/// More about the name `label` of the list at `position`, for the price of one declaration's
/// check. Nothing if no such name is there any more.
std::optional<CompletionDetails> resolveCompletion(const Workspace& workspace, FileId file,
                                                   Position position, CompletionItem::Kind kind,
                                                   std::string_view label);

}  // namespace dsec::ide
