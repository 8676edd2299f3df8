#pragma once

// The property tests are quick and seeded. Two environment variables change that:
//   DSEC_PROPERTY_PROGRAMS   how many programs the main properties get; the costlier get a fraction
//   DSEC_PROPERTY_SEED       another sequence of programs

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>

#include "tests/generator/generator.h"
#include "tests/support/project.h"
#include "tests/support/samples.h"

namespace dsec::test {

std::size_t programCount();
std::uint64_t propertySeed();

/// Whether a test has met so many programs that its tally must have every kind.
bool hasFullTally();

/// Runs a RapidCheck property `count` times, from the seed.
void expectProperty(std::size_t count, const std::function<void()>& property);

/// Says what is wrong with a program, or returns nothing.
using Objection = std::function<std::string(const std::string& program)>;

/// Fails the test with the first program that draws an objection, shrunk.
void expectNoCounterexample(std::size_t count, const GeneratorOptions& options,
                            const Objection& objection);

/// The errors that the checker finds in all the files of a project's program.
struct Errors {
  Errors(const Project& project, Mechanism mechanism, Timing timing = Timing::Error);

  [[nodiscard]] bool any() const { return voidsPromises() || leak || unconfined; }
  [[nodiscard]] bool voidsPromises() const { return mismatch || notAtomic || !other.empty(); }

  bool leak = false;  ///< `illegal-flow` or `missing-flow`.
  bool unconfined = false;
  bool mismatch = false;
  bool notAtomic = false;
  bool hasTimingWarning = false;
  std::string other;  ///< The message of an error outside the security rules.
};

/// Counts what kinds of program a test has met, so that it can assert that it was not vacuous.
class Tally {
 public:
  void add(const std::string& kind, bool met = true) { counts_[kind] += met ? 1 : 0; }
  [[nodiscard]] std::size_t operator[](const std::string& kind) const { return counts_.at(kind); }
  [[nodiscard]] double share(const std::string& kind, const std::string& whole) const;
  void print() const;

 private:
  std::map<std::string, std::size_t> counts_;
};

}  // namespace dsec::test
