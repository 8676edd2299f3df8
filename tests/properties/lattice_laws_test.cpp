#include <gtest/gtest.h>
#include <rapidcheck.h>

#include "tests/properties/harness.h"

namespace dsec::test {
namespace {

/// Draws levels and policies over five principals.
class RandomLattice {
 public:
  LevelId level() {
    if (draw(6) == 0) return kPublic;
    std::vector<PrincipalId> readers;
    for (int count = draw(5); count > 0; --count) readers.push_back(principal());
    return lattice.level(readers);
  }

  PolicyId policy() {
    if (draw(12) == 0) return kAllPolicy;
    std::vector<FlowPair> pairs;
    for (int count = draw(6); count > 0; --count) {
      pairs.push_back({principal(), draw(8) == 0 ? kEveryone : principal()});
    }
    return lattice.policy(pairs);
  }

  Lattice lattice;

 private:
  static int draw(int count) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, count));
  }
  PrincipalId principal() { return lattice.principal(0, std::to_string(draw(5))); }
};

void expectLaws(const std::function<void(RandomLattice&, Lattice&)>& laws) {
  expectProperty(programCount(), [&] {
    RandomLattice random;
    laws(random, random.lattice);
  });
}

TEST(LatticeLaws, FlowingIsAPartialOrderWithBothEnds) {
  expectLaws([](RandomLattice& random, Lattice& lattice) {
    const LevelId a = random.level();
    const LevelId b = random.level();
    const LevelId c = random.level();
    RC_ASSERT(lattice.flowsTo(kPublic, a) && lattice.flowsTo(a, kNobody));
    RC_ASSERT((lattice.flowsTo(a, b) && lattice.flowsTo(b, a)) == (a == b));
    RC_ASSERT(!(lattice.flowsTo(a, b) && lattice.flowsTo(b, c)) || lattice.flowsTo(a, c));
    RC_ASSERT((lattice.newReaders(a, b) == kNobody) == lattice.flowsTo(a, b));
  });
}

TEST(LatticeLaws, APolicyIsADownwardClosureOperator) {
  expectLaws([](RandomLattice& random, Lattice& lattice) {
    const PolicyId policy = random.policy();
    const LevelId a = random.level();
    const LevelId b = random.level();
    const LevelId lowered = lattice.readers(policy, a);
    RC_ASSERT(lattice.flowsTo(lowered, a));
    RC_ASSERT(lattice.readers(policy, lowered) == lowered);
    RC_ASSERT(!lattice.flowsTo(a, b) || lattice.flowsTo(lowered, lattice.readers(policy, b)));
    RC_ASSERT(lattice.readers(kNoPolicy, a) == a);
    RC_ASSERT(lattice.readers(policy, kNobody) == kNobody);
  });
}

TEST(LatticeLaws, UnionIsTheLeastPolicyThatCoversBoth) {
  expectLaws([](RandomLattice& random, Lattice& lattice) {
    const PolicyId f = random.policy();
    const PolicyId g = random.policy();
    const PolicyId h = random.policy();
    const PolicyId both = lattice.unite(f, g);
    RC_ASSERT(both == lattice.unite(g, f) && lattice.unite(f, f) == f);
    RC_ASSERT(lattice.unite(both, h) == lattice.unite(f, lattice.unite(g, h)));
    RC_ASSERT(lattice.covers(both, f) && lattice.covers(both, g));
    RC_ASSERT(lattice.covers(h, both) == (lattice.covers(h, f) && lattice.covers(h, g)));
  });
}

TEST(LatticeLaws, CoveringIsReleasingAtLeastAsMuch) {
  expectLaws([](RandomLattice& random, Lattice& lattice) {
    const PolicyId f = random.policy();
    const PolicyId g = random.policy();
    const PolicyId h = random.policy();
    const LevelId level = random.level();
    RC_ASSERT(lattice.covers(kAllPolicy, f) && lattice.covers(f, kNoPolicy));
    RC_ASSERT(!(lattice.covers(f, g) && lattice.covers(g, h)) || lattice.covers(f, h));
    RC_ASSERT(!lattice.covers(f, g) ||
              lattice.flowsTo(lattice.readers(f, level), lattice.readers(g, level)));
    RC_ASSERT(lattice.covers(lattice.unite(f, lattice.uncovered(f, g)), g));
    RC_ASSERT((lattice.lacking(f, {{g, h}}) == kNoPolicy) ==
              lattice.covers(lattice.unite(f, h), g));
  });
}

}  // namespace
}  // namespace dsec::test
