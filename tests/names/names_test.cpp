#include <gtest/gtest.h>

#include <map>

#include "core/names/check_order.h"
#include "core/names/spelling.h"
#include "core/syntax/source_file.h"

namespace dsec {
namespace {

struct NamesTest : testing::Test {
  /// Replaces a declaration, and returns how many names changed their group.
  std::size_t put(DeclId id, const std::string& text) {
    if (table.has(id)) table.remove(id);
    decls[id] = parseDeclaration(text);
    table.add(id, *decls[id]);
    const std::vector<NameId> touched = table.takeTouched();
    const std::size_t regrouped = order.update(table, touched).size();
    for (const NameId name : touched) {
      if (table.releaseIfUnused(name)) order.forget(name);
    }
    return regrouped;
  }
  std::uint32_t rank(const std::string& name) { return order.rankOf(table.find(name)); }
  std::size_t groupSize(const std::string& name) { return order.groupOf(table.find(name)).size(); }

  std::map<DeclId, std::shared_ptr<const Decl>> decls;
  NameTable table;
  CheckOrder order;
};

TEST_F(NamesTest, UsersRankAboveWhatTheyUseInAnyOrderOfArrival) {
  put(0, "def top () = middle ()");
  put(1, "def bottom () = ()");
  put(2, "def middle () = bottom ()");
  EXPECT_GT(rank("top"), rank("middle"));
  EXPECT_GT(rank("middle"), rank("bottom"));
}

TEST_F(NamesTest, GroupsFormAndDissolve) {
  put(0, "def ping () = pong ()");
  EXPECT_EQ(put(1, "def pong () = ping ()"), 2U);
  EXPECT_EQ(put(1, "def pong () = (); ping ()"), 0U);
  EXPECT_EQ(groupSize("ping"), 2U);
  EXPECT_EQ(put(1, "def pong () = ()"), 2U);
  EXPECT_EQ(groupSize("ping"), 0U);
}

TEST_F(NamesTest, AVarsInitialValueMakesNoCycle) {
  put(0, "var hook : (unit -> unit) @ public = again");
  put(1, "def again () = !hook ()");
  EXPECT_EQ(groupSize("again"), 0U);
  EXPECT_GT(rank("again"), rank("hook"));
}

TEST_F(NamesTest, TypingDoesNotGrowTheTable) {
  put(1, "def kept () = ()");
  for (int count = 0; count < 500; ++count) {
    put(0, "def f" + std::to_string(count) + " () = kept g" + std::to_string(count));
    ASSERT_NE(table.find("kept"), kNone);
  }
  EXPECT_LE(table.size(), 5U);
  EXPECT_LE(table[table.find("kept")].users.size(), 2U);
}

TEST(Spelling, FindsTheNearestWhateverTheOrder) {
  const auto nearest = [](std::string_view misspelt,
                          std::initializer_list<std::string_view> names) {
    NearestName search(misspelt);
    for (const std::string_view name : names) {
      if (Silhouette(misspelt).mayBeWithin(search.tolerance(), Silhouette(name)))
        search.offer(name);
    }
    return search.best();
  };
  EXPECT_EQ(nearest("notcie", {"notion", "notice", "novice"}), "notice");
  EXPECT_EQ(nearest("HIGH", {"high"}), "high");
  EXPECT_EQ(nearest("count", {"count2", "count1"}), "count1");
  EXPECT_EQ(nearest("count", {"count1", "count2"}), "count1");
  EXPECT_EQ(nearest("x", {"y"}), "");
}

}  // namespace
}  // namespace dsec
