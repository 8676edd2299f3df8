// The baseline for `dsec check`: reads a file, and parses it whole with tree-sitter alone.

#include <tree_sitter/api.h>

#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <string>

extern "C" const TSLanguage* tree_sitter_dsec();  // NOLINT(readability-identifier-naming)

int main(int argc, char** argv) {
  std::ostringstream contents;
  if (argc != 2 || !(contents << std::ifstream(argv[1]).rdbuf())) return 2;
  const std::string text = contents.str();
  TSParser* parser = ts_parser_new();
  ts_parser_set_language(parser, tree_sitter_dsec());
  const TSTree* tree =
      ts_parser_parse_string(parser, nullptr, text.data(), static_cast<std::uint32_t>(text.size()));
  // Freeing the tree is no part of a parse.
  std::_Exit(ts_node_has_error(ts_tree_root_node(tree)) ? 1 : 0);
}
