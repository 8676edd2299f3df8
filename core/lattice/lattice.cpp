#include "core/lattice/lattice.h"

#include <algorithm>
#include <deque>
#include <iterator>
#include <map>
#include <tuple>
#include <unordered_set>

#include "core/lattice/tables.h"

namespace dsec {
namespace {

std::uint64_t scramble(std::uint64_t value) {
  value = (value ^ (value >> 31U)) * 0x9E3779B97F4A7C15ULL;
  return value ^ (value >> 29U);
}

std::uint64_t fingerprintOfName(std::string_view name) {
  std::uint64_t hash = 1;
  for (const char byte : name) hash = scramble(hash + static_cast<unsigned char>(byte));
  return hash;
}

bool hasPair(std::span<const FlowPair> pairs, FlowPair pair) {
  return std::binary_search(pairs.begin(), pairs.end(), pair);
}

}  // namespace

struct Lattice::Tables {
  struct Principal {
    std::string name;
    FileId file = kNone;
    std::uint64_t fingerprint = 0;
  };

  std::deque<Principal> principals{{"public", kNone, 1}};
  std::map<std::pair<FileId, std::string>, PrincipalId> principalIds;
  SetTable<PrincipalId> levels;
  SetTable<FlowPair> policies;
  PairMemo readers;
  PairMemo unions;
  PairMemo uncovered;
};

Lattice::Lattice() : tables_(std::make_unique<Tables>()) {
  level({kEveryone});
  level({});
  policy({});
  policy({FlowPair{}});
}

Lattice::~Lattice() = default;

PrincipalId Lattice::principal(FileId file, std::string_view name) {
  const auto [place, isNew] = tables_->principalIds.try_emplace(
      {file, std::string(name)}, static_cast<PrincipalId>(tables_->principals.size()));
  if (isNew) tables_->principals.push_back({std::string(name), file, fingerprintOfName(name)});
  return place->second;
}

LevelId Lattice::level(std::vector<PrincipalId> readers) {
  if (std::find(readers.begin(), readers.end(), kEveryone) != readers.end()) readers = {kEveryone};
  return tables_->levels.intern(std::move(readers), [&](PrincipalId member) {
    return tables_->principals[member].fingerprint;
  });
}

PolicyId Lattice::policy(std::vector<FlowPair> pairs) {
  return tables_->policies.intern(std::move(pairs), [&](FlowPair pair) {
    return scramble(tables_->principals[pair.from].fingerprint * 3 +
                    tables_->principals[pair.to].fingerprint);
  });
}

const std::string& Lattice::nameOf(PrincipalId principal) const {
  return tables_->principals[principal].name;
}

FileId Lattice::fileOf(PrincipalId principal) const { return tables_->principals[principal].file; }

std::span<const PrincipalId> Lattice::membersOf(LevelId level) const {
  return tables_->levels[level];
}

std::span<const FlowPair> Lattice::pairsOf(PolicyId policy) const {
  return tables_->policies[policy];
}

std::vector<PrincipalId> Lattice::membersByName(LevelId level) const {
  std::vector<PrincipalId> members = tables_->levels[level];
  std::stable_sort(members.begin(), members.end(), [&](PrincipalId left, PrincipalId right) {
    return nameOf(left) < nameOf(right);
  });
  return members;
}

std::vector<FlowPair> Lattice::pairsByName(PolicyId policy) const {
  std::vector<FlowPair> pairs = tables_->policies[policy];
  const auto key = [&](FlowPair pair) {
    return std::tuple<bool, std::string_view, std::string_view>(pair.from != kEveryone,
                                                                nameOf(pair.from), nameOf(pair.to));
  };
  std::stable_sort(pairs.begin(), pairs.end(),
                   [&](FlowPair left, FlowPair right) { return key(left) < key(right); });
  return pairs;
}

std::uint64_t Lattice::levelFingerprint(LevelId level) const {
  return tables_->levels.fingerprint(level);
}

std::uint64_t Lattice::policyFingerprint(PolicyId policy) const {
  return tables_->policies.fingerprint(policy);
}

bool Lattice::flowsTo(LevelId from, LevelId to) const {
  if (from == to || from == kPublic || to == kNobody) return true;
  if (to == kPublic) return false;
  const auto wide = membersOf(from);
  const auto narrow = membersOf(to);
  return std::includes(wide.begin(), wide.end(), narrow.begin(), narrow.end());
}

LevelId Lattice::readers(PolicyId policy, LevelId level) {
  if (policy == kNoPolicy || level == kPublic || level == kNobody) return level;
  return tables_->readers.get(policy, level, [&] {
    const auto pairs = pairsOf(policy);
    if (hasPair(pairs, FlowPair{})) return kPublic;
    std::vector<PrincipalId> reached = tables_->levels[level];
    std::unordered_set<PrincipalId> seen(reached.begin(), reached.end());
    for (std::size_t next = 0; next < reached.size(); ++next) {
      const PrincipalId from = reached[next];
      for (auto pair = std::lower_bound(pairs.begin(), pairs.end(), FlowPair{from, kEveryone});
           pair != pairs.end() && pair->from == from; ++pair) {
        if (pair->to == kEveryone) return kPublic;
        if (seen.insert(pair->to).second) reached.push_back(pair->to);
      }
    }
    return this->level(std::move(reached));
  });
}

LevelId Lattice::newReaders(LevelId from, LevelId to) {
  if (from == kPublic) return kNobody;
  if (to == kPublic) return kPublic;
  const auto old = membersOf(from);
  const auto all = membersOf(to);
  std::vector<PrincipalId> added;
  std::set_difference(all.begin(), all.end(), old.begin(), old.end(), std::back_inserter(added));
  return level(std::move(added));
}

PolicyId Lattice::unite(PolicyId left, PolicyId right) {
  if (left == right || right == kNoPolicy) return left;
  if (left == kNoPolicy) return right;
  return tables_->unions.get(std::min(left, right), std::max(left, right), [&] {
    const auto first = pairsOf(left);
    const auto second = pairsOf(right);
    std::vector<FlowPair> pairs;
    std::set_union(first.begin(), first.end(), second.begin(), second.end(),
                   std::back_inserter(pairs));
    return policy(std::move(pairs));
  });
}

bool Lattice::coversPair(PolicyId allowed, FlowPair pair) {
  const auto pairs = pairsOf(allowed);
  if (hasPair(pairs, pair) || hasPair(pairs, FlowPair{})) return true;
  if (pair.from == kEveryone) return false;
  const auto first = std::lower_bound(pairs.begin(), pairs.end(), FlowPair{pair.from, kEveryone});
  if (first == pairs.end() || first->from != pair.from) return pair.from == pair.to;
  const LevelId reached = readers(allowed, level({pair.from}));
  const auto members = membersOf(reached);
  return reached == kPublic || std::binary_search(members.begin(), members.end(), pair.to);
}

bool Lattice::covers(PolicyId allowed, PolicyId declared) {
  if (allowed == declared || declared == kNoPolicy) return true;
  // Remembering the answer for a few pairs costs more than finding it.
  constexpr std::size_t kFewPairs = 32;
  const auto pairs = pairsOf(declared);
  if (pairs.size() > kFewPairs) return uncovered(allowed, declared) == kNoPolicy;
  return std::all_of(pairs.begin(), pairs.end(),
                     [&](FlowPair pair) { return coversPair(allowed, pair); });
}

PolicyId Lattice::uncovered(PolicyId allowed, PolicyId declared) {
  if (allowed == declared || declared == kNoPolicy) return kNoPolicy;
  return tables_->uncovered.get(allowed, declared, [&] {
    std::vector<FlowPair> left = tables_->policies[declared];
    std::erase_if(left, [&](FlowPair pair) { return coversPair(allowed, pair); });
    return policy(std::move(left));
  });
}

PolicyId Lattice::allPairs(const Declassification& effect) {
  if (effect.size() == 1) return effect[0].pairs;
  std::vector<FlowPair> pairs;
  for (const Declared& part : effect) {
    pairs.insert(pairs.end(), pairsOf(part.pairs).begin(), pairsOf(part.pairs).end());
  }
  return policy(std::move(pairs));
}

PolicyId Lattice::lacking(PolicyId allowed, const Declassification& effect) {
  Declassification refused;
  for (const Declared& part : effect) {
    const PolicyId pairs = uncovered(unite(allowed, part.tested), part.pairs);
    if (pairs != kNoPolicy) refused.push_back({pairs});
  }
  return refused.empty() ? kNoPolicy : allPairs(refused);
}

std::string Lattice::showLevel(LevelId level) const {
  const std::vector<PrincipalId> members = membersByName(level);
  if (members.size() == 1) return nameOf(members[0]);
  std::string text;
  for (const PrincipalId member : members) text += (text.empty() ? "" : ", ") + nameOf(member);
  return "{" + text + "}";
}

std::string Lattice::showPolicy(PolicyId policy) const {
  if (policy == kAllPolicy) return "all";
  std::string text;
  for (const FlowPair pair : pairsByName(policy)) {
    if (pair.from == kEveryone) continue;
    text += (text.empty() ? "" : ", ") + nameOf(pair.from) + " < " + nameOf(pair.to);
  }
  return (hasPair(pairsOf(policy), FlowPair{}) ? "all + {" : "{") + text + "}";
}

}  // namespace dsec
