#include "core/lattice/lattice.h"

#include <gtest/gtest.h>

namespace dsec {
namespace {

struct LatticeTest : testing::Test {
  Lattice lattice;
  PrincipalId c = lattice.principal(0, "c");
  PrincipalId b = lattice.principal(0, "b");
  PrincipalId a = lattice.principal(0, "a");
};

TEST_F(LatticeTest, PublicIsMoreThanEveryoneDeclared) {
  const LevelId everyoneDeclared = lattice.level({a, b, c});
  EXPECT_TRUE(lattice.flowsTo(kPublic, everyoneDeclared));
  EXPECT_FALSE(lattice.flowsTo(everyoneDeclared, kPublic));
  EXPECT_EQ(lattice.newReaders(lattice.level({a}), everyoneDeclared), lattice.level({c, b}));
}

TEST_F(LatticeTest, PoliciesReachInAnyNumberOfSteps) {
  const PolicyId chain = lattice.policy({{a, b}, {b, c}});
  EXPECT_EQ(lattice.readers(chain, lattice.level({a})), lattice.level({a, b, c}));
  EXPECT_EQ(
      lattice.readers(lattice.unite(chain, lattice.policy({{c, kEveryone}})), lattice.level({a})),
      kPublic);
  EXPECT_EQ(lattice.uncovered(chain, lattice.policy({{a, c}, {c, a}, {b, b}})),
            lattice.policy({{c, a}}));
}

TEST_F(LatticeTest, AllReleasesEverythingButNobodysLevelAndOnlyAllCoversIt) {
  EXPECT_EQ(lattice.readers(kAllPolicy, lattice.level({a})), kPublic);
  EXPECT_EQ(lattice.readers(kAllPolicy, kNobody), kNobody);
  EXPECT_FALSE(
      lattice.covers(lattice.policy({{a, kEveryone}, {b, kEveryone}, {c, kEveryone}}), kAllPolicy));
}

TEST_F(LatticeTest, ADomainAndATestAdmitTogether) {
  const Declassification effect{{lattice.policy({{a, c}}), lattice.policy({{b, c}})}};
  EXPECT_EQ(lattice.lacking(lattice.policy({{a, b}}), effect), kNoPolicy);
  EXPECT_EQ(lattice.lacking(kNoPolicy, effect), effect[0].pairs);
}

TEST_F(LatticeTest, WhatUsersSeeDoesNotDependOnTheOrderOfIds) {
  Lattice other;
  const PrincipalId otherA = other.principal(0, "a");
  EXPECT_EQ(other.levelFingerprint(other.level({otherA, other.principal(0, "b")})),
            lattice.levelFingerprint(lattice.level({a, b})));
  EXPECT_EQ(lattice.showLevel(lattice.level({c, a})), "{a, c}");
  EXPECT_EQ(lattice.showPolicy(lattice.policy({{c, a}, {a, kEveryone}, {}})),
            "all + {a < public, c < a}");
}

TEST_F(LatticeTest, NamesakesInTwoFilesDiffer) {
  EXPECT_NE(lattice.level({a}), lattice.level({lattice.principal(1, "a")}));
}

}  // namespace
}  // namespace dsec
