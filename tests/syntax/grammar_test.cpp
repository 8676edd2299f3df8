// The grammar's own files, through the runtime that the programs link: the tree-sitter CLI has a
// newer one.

#include "grammar/bindings/grammar.h"

#include <gtest/gtest.h>
#include <tree_sitter/api.h>

#include <cstdlib>
#include <filesystem>
#include <memory>
#include <sstream>

#include "core/syntax/recovery/repair.h"
#include "core/syntax/source_file.h"
#include "tests/invariants/invariants.h"
#include "tests/invariants/sentences.h"
#include "tests/support/repository.h"

namespace dsec {
namespace {

std::vector<std::string> filesIn(const std::string& folder) {
  std::vector<std::string> paths;
  for (const auto& entry : std::filesystem::directory_iterator(DSEC_SOURCE_DIR "/" + folder)) {
    paths.push_back(folder + "/" + entry.path().filename().string());
  }
  EXPECT_FALSE(paths.empty());
  return paths;
}

/// With single spaces, and without the names of fields.
std::string normalisedTree(const std::string& tree) {
  std::istringstream words(tree);
  std::string text;
  for (std::string word; words >> word;) {
    if (!word.ends_with(':')) text += word + " ";
  }
  return text;
}

void checkCorpusEntry(const std::string& source, const std::string& expected) {
  const std::unique_ptr<TSParser, decltype(&ts_parser_delete)> parser(ts_parser_new(),
                                                                      ts_parser_delete);
  ASSERT_TRUE(ts_parser_set_language(parser.get(), tree_sitter_dsec()));
  const std::unique_ptr<TSTree, decltype(&ts_tree_delete)> tree(
      ts_parser_parse_string(parser.get(), nullptr, source.data(),
                             static_cast<std::uint32_t>(source.size())),
      ts_tree_delete);
  const std::unique_ptr<char, decltype(&std::free)> printed(
      ts_node_string(ts_tree_root_node(tree.get())), std::free);
  EXPECT_EQ(normalisedTree(printed.get()), normalisedTree(expected)) << source;

  Executor executor;
  const SourceFile file(source, executor);
  for (const DeclId id : file.declarations()) EXPECT_FALSE(file.decl(id).broken) << source;
}

TEST(Grammar, ParsesItsCorpus) {
  std::size_t entries = 0;
  for (const std::string& path : filesIn("grammar/test/corpus")) {
    // Rules of `=` and `-` part the title, the source and the tree of each entry.
    std::istringstream lines(test::readRepositoryFile(path));
    std::vector<std::string> parts;
    for (std::string line; std::getline(lines, line);) {
      if (line.starts_with("===") || line.starts_with("---")) {
        parts.emplace_back();
      } else {
        parts.back() += line + "\n";
      }
    }
    for (std::size_t title = 0; title < parts.size(); title += 3, ++entries) {
      checkCorpusEntry(parts.at(title + 1), parts.at(title + 2));
    }
  }
  EXPECT_GT(entries, 15U);
}

TEST(Grammar, RuntimeAndTokeniserAgreeWithTheParseTable) {
  for (std::uint32_t seed = 0; seed < 1000; ++seed) {
    const std::string source = test::randomDeclaration(seed);
    ASSERT_TRUE(diagnose(source).errors.empty()) << source;
    ASSERT_EQ(test::shapeFault(*parseDeclaration(source)), "") << source;
  }
}

TEST(Grammar, LoadsItsQueries) {
  std::vector<std::string> paths = filesIn("grammar/queries");
  paths.emplace_back("grammar/helix/highlights.scm");
  for (const std::string& path : paths) {
    const std::string source = test::readRepositoryFile(path);
    std::uint32_t offset = 0;
    TSQueryError error = TSQueryErrorNone;
    TSQuery* query = ts_query_new(tree_sitter_dsec(), source.data(),
                                  static_cast<std::uint32_t>(source.size()), &offset, &error);
    ASSERT_NE(query, nullptr) << path << ": " << source.substr(offset, 60);
    ts_query_delete(query);
  }
}

}  // namespace
}  // namespace dsec
