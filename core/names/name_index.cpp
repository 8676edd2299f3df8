#include "core/names/name_index.h"

namespace dsec {
namespace {

bool isLevelOrPolicy(const Meaning& meaning) {
  return meaning.kind == DeclKind::Level || meaning.kind == DeclKind::Policy;
}

}  // namespace

void NameIndex::add(const NameTable::Name& name) {
  const std::string_view text = name.text;
  const Meaning& meaning = *name.own;
  if (sorted_) sorted_->emplace(name.space, meaning.kind, text);
  if (meaning.kind == DeclKind::Domain) domains_.insert(text);
  if (meaning.state != Meaning::State::Sound) return;
  if (isLevelOrPolicy(meaning)) levelsAndPolicies_.clear();
  if (meaning.kind == DeclKind::Level) levels_[meaning.level].insert(text);
  if (meaning.kind == DeclKind::Policy) policies_[meaning.policy].insert(text);
}

void NameIndex::remove(const NameTable::Name& name) {
  const std::string_view text = name.text;
  const Meaning& meaning = *name.own;
  const auto removeFrom = [&](auto& byValue, auto value) {
    const auto found = byValue.find(value);
    if (found == byValue.end()) return;
    found->second.erase(text);
    if (found->second.empty()) byValue.erase(found);
  };
  if (sorted_) sorted_->erase({name.space, meaning.kind, text});
  if (meaning.kind == DeclKind::Domain) domains_.erase(text);
  if (isLevelOrPolicy(meaning)) levelsAndPolicies_.clear();
  if (meaning.kind == DeclKind::Level) removeFrom(levels_, meaning.level);
  if (meaning.kind == DeclKind::Policy) removeFrom(policies_, meaning.policy);
}

const std::string& NameIndex::levelsAndPolicies() const {
  std::string& text = levelsAndPolicies_;
  if (!text.empty()) return text;
  const auto append = [&text](const auto& byValue) {
    for (const auto& [value, names] : byValue) {
      text += std::to_string(static_cast<std::uint32_t>(value));
      for (const std::string_view name : names) text.append(" ").append(name);
      text += ',';
    }
    text += ';';
  };
  append(levels_);
  append(policies_);
  return text;
}

const NameIndex::Sorted& NameIndex::sorted(const NameTable& table) const {
  sort(table, {});
  return *sorted_;
}

bool NameIndex::sort(const NameTable& table, const StopRequested& stop) const {
  constexpr std::uint32_t kNamesBetweenPolls = 256;
  if (!sorted_) sorted_.emplace();
  for (; sortedUpTo_ < table.size(); ++sortedUpTo_) {
    if (sortedUpTo_ % kNamesBetweenPolls == 0 && stop && stop()) return false;
    const NameTable::Name& name = table[sortedUpTo_];
    if (name.own) sorted_->emplace(name.space, name.own->kind, name.text);
  }
  return true;
}

}  // namespace dsec
