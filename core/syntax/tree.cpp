#include "core/syntax/tree.h"

#include <tree_sitter/api.h>

#include <algorithm>
#include <string_view>

#include "core/text/difference.h"
#include "grammar/bindings/grammar.h"

namespace dsec {
namespace {

constexpr std::size_t kTypicalNodeCount = 256;

TSParser* parserOfThisThread() {
  thread_local const auto kParser = [] {
    std::unique_ptr<TSParser, decltype(&ts_parser_delete)> made(ts_parser_new(), ts_parser_delete);
    ts_parser_set_language(made.get(), tree_sitter_dsec());
    return made;
  }();
  return kParser.get();
}

/// As tree-sitter counts: only LF starts a row.
TSPoint pointAfter(std::string_view text) {
  const auto rows = std::count(text.begin(), text.end(), '\n');
  const std::size_t rowStart = rows == 0 ? 0 : text.rfind('\n') + 1;
  return {static_cast<std::uint32_t>(rows), static_cast<std::uint32_t>(text.size() - rowStart)};
}

TSInputEdit editBetween(std::string_view before, std::string_view after) {
  const TextDifference difference = differenceBetween(before, after);
  return {.start_byte = difference.before.begin,
          .old_end_byte = difference.before.end,
          .new_end_byte = difference.after.end,
          .start_point = pointAfter(before.substr(0, difference.before.begin)),
          .old_end_point = pointAfter(before.substr(0, difference.before.end)),
          .new_end_point = pointAfter(after.substr(0, difference.after.end))};
}

/// Appends the cursor's node and all below it, or nothing for a comment.
void flatten(TSTreeCursor& cursor, const std::vector<SymbolMeaning>& meanings, SyntaxTree& nodes) {
  const TSNode node = ts_tree_cursor_current_node(&cursor);
  const SymbolMeaning meaning = meanings[ts_node_symbol(node)];
  if (meaning.node == NodeKind::Token) {
    if (Token{meaning.token}.isComment()) return;
    nodes.push_back(
        {NodeKind::Token, meaning.token, 1, {ts_node_start_byte(node), ts_node_end_byte(node)}});
    return;
  }
  const std::size_t index = nodes.size();
  nodes.push_back({.kind = meaning.node});
  ts_tree_cursor_goto_first_child(&cursor);
  do {
    flatten(cursor, meanings, nodes);
  } while (ts_tree_cursor_goto_next_sibling(&cursor));
  ts_tree_cursor_goto_parent(&cursor);
  nodes[index].size = static_cast<std::uint32_t>(nodes.size() - index);
  nodes[index].span = {nodes[index + 1].span.begin, nodes.back().span.end};
}

}  // namespace

void TreeParser::TreeDeleter::operator()(TSTree* tree) const { ts_tree_delete(tree); }

SyntaxTree TreeParser::parse(const std::string& text) {
  if (lastTree_) {
    const TSInputEdit edit = editBetween(lastText_, text);
    ts_tree_edit(lastTree_.get(), &edit);
  }
  const bool incremental = lastTree_ != nullptr;
  lastTree_.reset(ts_parser_parse_string(parserOfThisThread(), lastTree_.get(), text.data(),
                                         static_cast<std::uint32_t>(text.size())));
  if (!lastTree_ || ts_node_has_error(ts_tree_root_node(lastTree_.get()))) {
    lastTree_.reset();
    // The runtime can reuse a name where the same word has become a keyword, or the reverse.
    return incremental ? parse(text) : SyntaxTree();
  }
  lastText_ = text;

  SyntaxTree nodes;
  nodes.reserve(std::min(text.size(), kTypicalNodeCount));
  TSTreeCursor cursor = ts_tree_cursor_new(ts_tree_root_node(lastTree_.get()));
  bool more = ts_tree_cursor_goto_first_child(&cursor);
  for (; more && nodes.empty(); more = ts_tree_cursor_goto_next_sibling(&cursor)) {
    flatten(cursor, symbolMeanings(), nodes);
  }
  ts_tree_cursor_delete(&cursor);
  return nodes;
}

}  // namespace dsec
