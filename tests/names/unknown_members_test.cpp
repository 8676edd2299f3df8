// An unknown field or constructor leaves a part untyped, and the rest is still checked for leaks.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/support/project.h"

namespace dsec::test {
namespace {

constexpr const char* kTypes = R"(
  type box = Empty | Full of bool
  type 'a one = {v : 'a, n : int}
  def id x = x
)";
constexpr const char* kValues[] = {"id",       "1",    "Empty",           "{v = id, n = 1}",
                                   "(id, id)", "[id]", "ref @ public id", "x"};
constexpr const char* kMistakes[] = {"{{({}) with nope = id}}",
                                     "{{({}) with v = id, nope = 1}}",
                                     "{{v = {}, nope = 1}}",
                                     "({}).nope",
                                     "Nope ({})",
                                     "(match {} with | {{v = y, nope = z}} -> z end)",
                                     "(let {{nope = y}} = {} in y)",
                                     "(let {{nope = y}} = {} in y (); y 1)",
                                     "(let (y, {{nope = z}}) = (1, {}) in z)",
                                     "(let Nope y = {} in y)",
                                     "(let (y : nope) = {} in y)"};

TEST(UnknownMembers, AreReportedWhateverTypesSurroundThem) {
  for (const char* mistake : kMistakes) {
    for (const char* value : kValues) {
      std::string program = kTypes;
      int count = 0;
      for (const char* other : kValues) {
        program += fmt::format("def f{} x = if true then {} else {}\n", ++count,
                               fmt::format(fmt::runtime(mistake), value), other);
      }
      const std::vector<std::string> codes = Project(program).codes();
      EXPECT_GE(std::ssize(codes), count) << program;
    }
  }
}

}  // namespace
}  // namespace dsec::test
