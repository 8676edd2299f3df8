// Maranget's search for the values that no row of a matrix of patterns matches.

#include "core/types/exhaustive.h"

#include <algorithm>
#include <deque>
#include <map>
#include <stdexcept>

#include "core/types/depth.h"

namespace dsec {
namespace {

constexpr std::size_t kMostListed = 32;

bool matchesAll(const Decl& decl, PatternId id) {
  const Pattern& pattern = decl.patterns[id];
  const auto parts = decl.linked(pattern.parts);
  switch (pattern.kind) {
    case Pattern::Kind::Tuple:
    case Pattern::Kind::Record:
    case Pattern::Kind::Annotated:
      return std::all_of(parts.begin(), parts.end(),
                         [&](PatternId part) { return matchesAll(decl, part); });
    case Pattern::Kind::Error:
    case Pattern::Kind::Wildcard:
    case Pattern::Kind::Name:
    case Pattern::Kind::Unit: return true;
    case Pattern::Kind::Bool:
    case Pattern::Kind::Int:
    case Pattern::Kind::String:
    case Pattern::Kind::List:
    case Pattern::Kind::Cons:
    case Pattern::Kind::Constructor: return false;
  }
  throw std::logic_error("not a kind of pattern");
}

bool hasUnknownMember(const Typing& typing, PatternId id) {
  const Decl& decl = typing.decl();
  const Pattern& pattern = decl.patterns[id];
  const auto isUnknown = [&](UseId use) { return typing.members[use].definition == nullptr; };
  const auto fields = decl.linked(pattern.fields);
  const auto parts = decl.linked(pattern.parts);
  return (pattern.use != kNone && isUnknown(pattern.use)) ||
         std::any_of(fields.begin(), fields.end(), isUnknown) ||
         std::any_of(parts.begin(), parts.end(),
                     [&](PatternId part) { return hasUnknownMember(typing, part); });
}

class CaseSearch {
 public:
  CaseSearch(const Typing& typing, Budget& budget)
      : typing_(typing), decl_(typing.decl()), budget_(budget) {}

  std::vector<std::string> run(std::span<const PatternId> patterns) {
    Rows rows;
    for (const PatternId pattern : patterns) rows.push_back(push({pattern}, nullptr));
    search(rows);
    if (isFull()) found_.back() = "_";
    return found_;
  }

 private:
  enum class Form : std::uint8_t {
    Any,
    Literal,
    True,
    False,
    Empty,
    Cons,
    Tuple,
    Constructor,
    Record,
  };
  /// The outermost part of a pattern.
  struct Head {
    Form form = Form::Any;
    std::uint32_t arity = 0;
    MemberRef member;  ///< The constructor; of a record, any field.
    /// Record: the fields that some row names, in the order declared.
    std::span<const std::uint32_t> fields;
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
  /// Where a pattern is printed, which decides whether it needs parentheses.
  enum class Slot : std::uint8_t { Anywhere, HeadOfList, Payload };

  [[nodiscard]] bool isFull() const { return found_.size() > kMostListed; }

  const Row* push(Cursor cursor, const Row* rest) {
    budget_.spendOnObject();
    while (cursor.pattern != kNone &&
           decl_.patterns[cursor.pattern].kind == Pattern::Kind::Annotated) {
      cursor.pattern = decl_.linked(decl_.patterns[cursor.pattern].parts)[0];
    }
    const bool isOpen = headOf(cursor).form == Form::Any && (!rest || rest->matchesAnything);
    return &cells_.emplace_back(Row{cursor, rest, isOpen});
  }

  static Head headOf(MemberRef constructor) {
    return {Form::Constructor, constructor.member().type ? 1U : 0U, constructor};
  }

  [[nodiscard]] Head headOf(Cursor cursor) const {
    if (cursor.pattern == kNone) return {};
    const Pattern& pattern = decl_.patterns[cursor.pattern];
    switch (pattern.kind) {
      case Pattern::Kind::Error:
      case Pattern::Kind::Wildcard:
      case Pattern::Kind::Name:
      case Pattern::Kind::Unit: return {};
      case Pattern::Kind::Bool: return {pattern.value != 0 ? Form::True : Form::False};
      case Pattern::Kind::Int:
      case Pattern::Kind::String: return {Form::Literal};
      case Pattern::Kind::Tuple: return {Form::Tuple, pattern.parts.count};
      case Pattern::Kind::Cons: return {Form::Cons, 2};
      case Pattern::Kind::List:
        return cursor.skipped < pattern.parts.count ? Head{Form::Cons, 2} : Head{Form::Empty};
      case Pattern::Kind::Constructor: return headOf(typing_.members[pattern.use]);
      case Pattern::Kind::Record:
        return {Form::Record, 0, typing_.members[decl_.linked(pattern.fields)[0]]};
      case Pattern::Kind::Annotated: break;
    }
    throw std::logic_error("a row starts with an annotation");
  }

  /// One for each part of `head`.
  [[nodiscard]] std::vector<Cursor> partsOf(Cursor cursor, const Head& head) const {
    std::vector<Cursor> cursors(head.arity);
    if (head.arity == 0 || headOf(cursor).form == Form::Any) return cursors;
    const Pattern& pattern = decl_.patterns[cursor.pattern];
    const auto parts = decl_.linked(pattern.parts);
    if (pattern.kind == Pattern::Kind::List) {
      return {{parts[cursor.skipped]}, {cursor.pattern, cursor.skipped + 1}};
    }
    for (std::size_t index = 0; index < parts.size(); ++index) {
      std::size_t column = index;
      if (head.form == Form::Record) {
        const std::uint32_t field = typing_.members[decl_.linked(pattern.fields)[index]].index;
        column = static_cast<std::size_t>(
            std::lower_bound(head.fields.begin(), head.fields.end(), field) - head.fields.begin());
      }
      cursors[column] = {parts[index]};
    }
    return cursors;
  }

  /// Goes on with the values whose first column is built by `head`.
  void searchUnder(const Head& head, const Rows& rows) {
    if (isFull()) return;
    const std::size_t mark = cells_.size();
    Rows narrowed;
    for (const Row* row : rows) {
      const Form form = headOf(row->first).form;
      if (form != Form::Any && form != head.form) continue;
      const Row* rest = row->rest;
      const std::vector<Cursor> parts = partsOf(row->first, head);
      for (auto part = parts.rbegin(); part != parts.rend(); ++part) rest = push(*part, rest);
      narrowed.push_back(rest);
      if (rest == nullptr || rest->matchesAnything) break;
    }
    path_.push_back(head);
    search(narrowed);
    path_.pop_back();
    cells_.resize(mark);
  }

  void searchVariant(const TypeDefinition& variant, const Rows& rows) {
    Rows open;
    std::map<std::uint32_t, Rows> byConstructor;
    for (const Row* row : rows) {
      const Head head = headOf(row->first);
      (head.form == Form::Any ? open : byConstructor[head.member.index]).push_back(row);
    }
    for (MemberRef each{&variant, 0}; each.index < variant.members.size(); ++each.index) {
      if (byConstructor.contains(each.index)) continue;
      const std::size_t before = found_.size();
      searchUnder(headOf(each), open);
      // The open rows that cover one constructor cover them all.
      if (found_.size() == before) return;
    }
    for (auto& [index, own] : byConstructor) {
      budget_.spend(open.size() / 16);
      Rows all = std::move(own);
      all.insert(all.end(), open.begin(), open.end());
      searchUnder(headOf(MemberRef{&variant, index}), all);
    }
  }

  void searchRecord(Head head, const Rows& rows) {
    std::vector<std::uint32_t> fields;
    for (const Row* row : rows) {
      if (row->first.pattern == kNone) continue;
      for (const UseId field : decl_.linked(decl_.patterns[row->first.pattern].fields)) {
        fields.push_back(typing_.members[field].index);
      }
    }
    std::sort(fields.begin(), fields.end());
    fields.erase(std::unique(fields.begin(), fields.end()), fields.end());
    head.fields = fields;
    head.arity = static_cast<std::uint32_t>(fields.size());
    searchUnder(head, rows);
  }

  void search(const Rows& rows) {
    budget_.spend(4 * rows.size() + 1);
    const Descent descent(depth_);
    if (rows.empty()) {
      std::size_t next = 0;
      found_.push_back(describe(next, Slot::Anywhere));
      return;
    }
    Head head;
    for (const Row* row : rows) {
      if (row == nullptr || row->matchesAnything) return;
      if (head.form == Form::Any) head = headOf(row->first);
    }
    switch (head.form) {
      case Form::Any:
      case Form::Literal: return searchUnder({}, rows);
      case Form::True:
      case Form::False: searchUnder({Form::True}, rows); return searchUnder({Form::False}, rows);
      case Form::Empty:
      case Form::Cons: searchUnder({Form::Empty}, rows); return searchUnder({Form::Cons, 2}, rows);
      case Form::Tuple: return searchUnder(head, rows);
      case Form::Constructor: return searchVariant(*head.member.definition, rows);
      case Form::Record: return searchRecord(head, rows);
    }
  }

  /// The pattern that starts at `next` in the path of the search.
  std::string describe(std::size_t& next, Slot slot) const {
    const Head head = next < path_.size() ? path_[next++] : Head{};
    switch (head.form) {
      case Form::Any:
      case Form::Literal: return "_";
      case Form::True: return "true";
      case Form::False: return "false";
      case Form::Empty: return "[]";
      case Form::Cons: {
        std::string text = describe(next, Slot::HeadOfList) + " :: ";
        text += describe(next, Slot::Anywhere);
        return slot == Slot::Anywhere ? text : "(" + text + ")";
      }
      case Form::Tuple: {
        std::string text = "(";
        for (std::uint32_t index = 0; index < head.arity; ++index) {
          text += (index == 0 ? "" : ", ") + describe(next, Slot::Anywhere);
        }
        return text + ")";
      }
      case Form::Constructor: {
        if (head.arity == 0) return head.member.member().name;
        const std::string text = head.member.member().name + " " + describe(next, Slot::Payload);
        return slot == Slot::Payload ? "(" + text + ")" : text;
      }
      case Form::Record: return describeRecord(head, next);
    }
    throw std::logic_error("not a form of pattern");
  }

  std::string describeRecord(const Head& head, std::size_t& next) const {
    std::string text;
    for (const std::uint32_t field : head.fields) {
      const std::string part = describe(next, Slot::Anywhere);
      if (part == "_") continue;
      text += (text.empty() ? "{" : ", ") + head.member.definition->members[field].name;
      text += " = " + part;
    }
    return text.empty() ? "_" : text + "}";
  }

  const Typing& typing_;
  const Decl& decl_;
  Budget& budget_;
  std::deque<Row> cells_;
  std::vector<Head> path_;
  std::vector<std::string> found_;
  std::uint32_t depth_ = 0;
};

}  // namespace

std::vector<std::string> missingPatterns(const Typing& typing, std::span<const PatternId> patterns,
                                         Budget& budget) {
  const auto isUnknown = [&](PatternId pattern) { return hasUnknownMember(typing, pattern); };
  if (matchesAll(typing.decl(), patterns.back()) ||
      std::any_of(patterns.begin(), patterns.end(), isUnknown)) {
    return {};
  }
  return CaseSearch(typing, budget).run(patterns);
}

}  // namespace dsec
