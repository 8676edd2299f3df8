// The replay must refuse what only looks like a witness, so these forge some.

#include "core/verify/witness/replay.h"

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/verify/verifying.h"

namespace dsec::verify {
namespace {

/// A program, and two runs of its first thread that go step for step.
class Forgery {
 public:
  explicit Forgery(const std::string& body)
      : project_("import \"prelude.dsec\"\n" + body), model_(project_.workspace, project_.main) {
    for (const DeclaredThread& thread : model_.code.threads) {
      leak_.start.push_back({&thread, {thread.domain, thread.domain}});
    }
    threads_.fill(model_.stepper.start(model_.code.threads[0], model_.code.threads[0].domain));
  }

  Forgery& bothRead(bool first, bool second) {
    leak_.play.push_back({0, step(0, first), step(1, second)});
    return *this;
  }

  /// The first run takes one more step, which the other is said not to match.
  bool isAccepted() {
    leak_.play.push_back({0, step(0, false)});
    return replay(model_, Property::NonDisclosure, leak_).has_value();
  }

  bool isAcceptedAsUnconfined() {
    return replay(model_, UnconfinedRun{model_.code.threads.data(), {step(0, false)}}).has_value();
  }

 private:
  const Transition* step(std::size_t side, bool content) {
    const Transition* taken = &model_.stepper.begin(threads_[side]);
    if (taken->needs == Need::Content)
      taken = &model_.stepper.feed(*taken, Terms::boolean(content));
    threads_[side] = taken->next;
    return taken;
  }

  test::Project project_;
  Model model_;
  Leak leak_;
  std::array<Term, 2> threads_ = {};
};

TEST(Replay, AcceptsALeakAndNothingShortOfOne) {
  using test::mainThread;
  const auto accepts = [](const std::string& body, bool first = true) {
    return Forgery(body).bothRead(first, false).isAccepted();
  };
  EXPECT_TRUE(accepts(mainThread("notice := !secret")));
  EXPECT_FALSE(accepts(mainThread("notice := !secret"), false)) << "both runs do the same";
  EXPECT_FALSE(accepts(mainThread("notice := !board"))) << "the stores differ in public";
  EXPECT_FALSE(accepts(mainThread("notice := flow Release in !secret")))
      << "or in what is released";
  EXPECT_FALSE(accepts(mainThread("vault := !secret"))) << "the write is not seen";
  EXPECT_FALSE(accepts(mainThread("notice := !secret || true"))) << "the twin matches it";
  EXPECT_FALSE(accepts(mainThread("notice := !secret") + "thread other at lax = notice := true"))
      << "another thread matches it";
}

TEST(Replay, AcceptsAnUnconfinedStepAndNoOther) {
  EXPECT_TRUE(Forgery("thread main at strict = flow Audit in !secret").isAcceptedAsUnconfined());
  EXPECT_FALSE(Forgery("thread main at lax = flow Audit in !secret").isAcceptedAsUnconfined());
  EXPECT_FALSE(
      Forgery("thread main at strict = (flow Audit in ()); !secret").isAcceptedAsUnconfined());
}

}  // namespace
}  // namespace dsec::verify
