// Maranget's search for the values that no row of a matrix of patterns matches.

#include "core/types/exhaustive.h"

#include <algorithm>
#include <deque>

#include "core/types/depth.h"

namespace dsec {
namespace {

constexpr std::size_t kMostListed = 8;

bool matchesAll(const Decl& decl, PatternId id) {
  const Pattern& pattern = decl.patterns[id];
  const auto parts = decl.linked(pattern.parts);
  switch (pattern.kind) {
    case Pattern::Kind::Tuple:
    case Pattern::Kind::Annotated:
      return std::all_of(parts.begin(), parts.end(),
                         [&](PatternId part) { return matchesAll(decl, part); });
    case Pattern::Kind::Wildcard:
    case Pattern::Kind::Name:
    case Pattern::Kind::Unit: return true;
    default: return false;
  }
}

class CaseSearch {
 public:
  CaseSearch(const Decl& decl, Budget& budget) : decl_(decl), budget_(budget) {}

  std::vector<std::string> run(std::span<const PatternId> patterns) {
    Rows rows;
    for (const PatternId pattern : patterns) rows.push_back(push({pattern}, nullptr));
    search(rows);
    if (found_.size() > kMostListed) return {"_"};
    return found_;
  }

 private:
  enum class Form : std::uint8_t { Any, Literal, True, False, Empty, Cons, Tuple };
  struct Head {
    Form form = Form::Any;
    std::uint32_t arity = 0;
  };
  /// A pattern; of a list in brackets, what follows its first `skipped` elements.
  struct Cursor {
    PatternId pattern = kNone;
    std::uint32_t skipped = 0;
  };
  /// Rows share their tails.
  struct Row {
    Cursor first;
    const Row* rest;
    bool matchesAnything;
  };
  using Rows = std::vector<const Row*>;

  const Row* push(Cursor cursor, const Row* rest) {
    budget_.spendOnObject();
    while (cursor.pattern != kNone &&
           decl_.patterns[cursor.pattern].kind == Pattern::Kind::Annotated) {
      cursor.pattern = decl_.linked(decl_.patterns[cursor.pattern].parts)[0];
    }
    const bool isOpen = headOf(cursor).form == Form::Any && (!rest || rest->matchesAnything);
    return &cells_.emplace_back(Row{cursor, rest, isOpen});
  }

  [[nodiscard]] Head headOf(Cursor cursor) const {
    if (cursor.pattern == kNone) return {};
    const Pattern& pattern = decl_.patterns[cursor.pattern];
    switch (pattern.kind) {
      case Pattern::Kind::Bool: return {pattern.value != 0 ? Form::True : Form::False};
      case Pattern::Kind::Int:
      case Pattern::Kind::String: return {Form::Literal};
      case Pattern::Kind::Tuple: return {Form::Tuple, pattern.parts.count};
      case Pattern::Kind::Cons: return {Form::Cons, 2};
      case Pattern::Kind::List:
        return cursor.skipped < pattern.parts.count ? Head{Form::Cons, 2} : Head{Form::Empty};
      default: return {};
    }
  }

  [[nodiscard]] Cursor partOf(Cursor cursor, std::uint32_t index) const {
    if (headOf(cursor).form == Form::Any) return {};
    const Pattern& pattern = decl_.patterns[cursor.pattern];
    const auto parts = decl_.linked(pattern.parts);
    if (pattern.kind != Pattern::Kind::List) return {parts[index]};
    return index == 0 ? Cursor{parts[cursor.skipped]} : Cursor{cursor.pattern, cursor.skipped + 1};
  }

  /// Goes on with the values whose first column is built by `head`.
  void searchUnder(Head head, const Rows& rows) {
    const std::size_t mark = cells_.size();
    Rows narrowed;
    for (const Row* row : rows) {
      const Form form = headOf(row->first).form;
      if (form != Form::Any && form != head.form) continue;
      const Row* rest = row->rest;
      for (std::uint32_t index = head.arity; index-- > 0;) {
        rest = push(partOf(row->first, index), rest);
      }
      narrowed.push_back(rest);
    }
    path_.push_back(head);
    search(narrowed);
    path_.pop_back();
    cells_.resize(mark);
  }

  void search(const Rows& rows) {
    if (found_.size() > kMostListed) return;
    budget_.spend(4 * rows.size() + 1);
    const Descent descent(depth_);
    if (rows.empty()) {
      std::size_t next = 0;
      found_.push_back(describe(next, false));
      return;
    }
    Head head;
    for (const Row* row : rows) {
      if (row == nullptr || row->matchesAnything) return;
      if (head.form == Form::Any) head = headOf(row->first);
    }
    if (head.form == Form::True || head.form == Form::False) {
      searchUnder({Form::True}, rows);
      searchUnder({Form::False}, rows);
    } else if (head.form == Form::Empty || head.form == Form::Cons) {
      searchUnder({Form::Empty}, rows);
      searchUnder({Form::Cons, 2}, rows);
    } else {
      searchUnder(head.form == Form::Tuple ? head : Head{}, rows);
    }
  }

  std::string describe(std::size_t& next, bool isHeadOfList) const {
    const Head head = next < path_.size() ? path_[next++] : Head{};
    switch (head.form) {
      case Form::True: return "true";
      case Form::False: return "false";
      case Form::Empty: return "[]";
      case Form::Cons: {
        std::string text = describe(next, true) + " :: ";
        text += describe(next, false);
        return isHeadOfList ? "(" + text + ")" : text;
      }
      case Form::Tuple: {
        std::string text = "(";
        for (std::uint32_t index = 0; index < head.arity; ++index) {
          text += (index == 0 ? "" : ", ") + describe(next, false);
        }
        return text + ")";
      }
      default: return "_";
    }
  }

  const Decl& decl_;
  Budget& budget_;
  std::deque<Row> cells_;
  std::vector<Head> path_;
  std::vector<std::string> found_;
  std::uint32_t depth_ = 0;
};

}  // namespace

std::vector<std::string> missingPatterns(const Decl& decl, std::span<const PatternId> patterns,
                                         Budget& budget) {
  if (matchesAll(decl, patterns.back())) return {};
  return CaseSearch(decl, budget).run(patterns);
}

}  // namespace dsec
