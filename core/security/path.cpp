#include "core/security/path.h"

#include <algorithm>
#include <stdexcept>

namespace dsec {
namespace {

std::uint32_t hashOfLabelText(std::string_view name) {
  std::uint32_t hash = 2166136261U;
  for (const char byte : name) hash = (hash ^ static_cast<unsigned char>(byte)) * 16777619U;
  return hash ^ hash >> 29U;
}

std::uint32_t closuresIn(Label label) { return label.kind() == Label::Kind::Captured ? 1 : 0; }

struct Longest {
  std::uint32_t labels;
  std::uint32_t closures;
};

Longest longestAt(Detail detail) {
  switch (detail) {
    case Detail::Full: return {12, 5};
    case Detail::TwoClosures: return {12, 2};
    case Detail::OneClosure: return {12, 1};
    case Detail::Outermost: return {1, 1};
  }
  throw std::logic_error("not a step of detail");
}

}  // namespace

Label Label::member(std::string_view name) { return {Kind::Member, hashOfLabelText(name)}; }

Label Label::captured(std::string_view name, std::uint32_t earlier) {
  return {Kind::Captured, hashOfLabelText(name) + earlier * 0x9E3779B9U};
}

PathId Paths::prepend(Label label, PathId path) {
  const auto next = static_cast<std::uint32_t>(entries_.size());
  const auto [place, isNew] = ids_.try_emplace(std::uint64_t{label.bits()} << 32U | path, next);
  if (isNew) {
    const Entry rest = entries_[path];
    entries_.push_back({label, path, static_cast<std::uint8_t>(rest.length + 1),
                        static_cast<std::uint8_t>(rest.closures + closuresIn(label)),
                        (rest.fingerprint + label.bits() + 1) * 0x9E3779B97F4A7C15ULL});
  }
  return place->second;
}

PathId Paths::concatenate(PathId outer, PathId inner) {
  if (inner == kWholeValue) return outer;
  if (outer == kWholeValue) return inner;
  const Label label = first(outer);
  return prepend(label, concatenate(rest(outer), inner));
}

PathId Paths::prefix(PathId path, std::uint32_t labels, std::uint32_t closures) {
  if (path == kWholeValue) return path;
  const Label label = first(path);
  if (labels == 0 || closuresIn(label) > closures) return kWholeValue;
  return prepend(label, prefix(rest(path), labels - 1, closures - closuresIn(label)));
}

Paths::Joined Paths::join(PathId outer, PathId inner, Detail detail) {
  // `outer` may be too long itself, if it comes from the summary of another def.
  auto [labels, closures] = longestAt(detail);
  labels -= std::min<std::uint32_t>(labels, entries_[outer].length);
  closures -= std::min<std::uint32_t>(closures, entries_[outer].closures);
  const bool isCut = entries_[inner].length > labels || entries_[inner].closures > closures;
  return {concatenate(outer, isCut ? prefix(inner, labels, closures) : inner), isCut};
}

bool Paths::fits(PathId path, Detail detail) const {
  const Longest longest = longestAt(detail);
  return entries_[path].length <= longest.labels && entries_[path].closures <= longest.closures;
}

std::vector<Label> Paths::labelsOf(PathId path) const {
  std::vector<Label> labels;
  for (; path != kWholeValue; path = rest(path)) labels.push_back(first(path));
  return labels;
}

}  // namespace dsec
