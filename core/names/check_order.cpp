#include "core/names/check_order.h"

#include <algorithm>

#include "core/names/components.h"

namespace dsec {
namespace {

/// The name whose meaning the declaration decides, if that can depend on other names.
NameId rankedNameOf(const NameTable& table, DeclId id) {
  const auto declared = table.declaredBy(id);
  const bool hasOneName =
      declared.size() == 1 || (!declared.empty() && table.decl(id).kind == DeclKind::Type);
  return hasOneName && table[declared[0]].kind != DeclKind::Blank ? declared[0] : kNone;
}

/// The meaning of a var or thread is what is written before its `=`. All types are checked before
/// any code, so only among themselves do they need an order.
bool decidesMeaning(const Decl& decl, Role role, DeclKind used) {
  if (decl.kind == DeclKind::Type || used == DeclKind::Type) return decl.kind == used;
  return decl.kind == DeclKind::Def || role != Role::Value;
}

void appendDependencies(const NameTable& table, NameId name, std::vector<NameId>& list) {
  if (table[name].kind == DeclKind::Blank) return;
  if (table[name].kind == DeclKind::Type && table[name].space != Namespace::Types) return;
  const DeclId id = table[name].definers[0].decl;
  const Decl& decl = table.decl(id);
  if (decl.broken) return;
  const auto used = table.usedBy(id);
  for (UseId use = 0; use < used.size(); ++use) {
    const Role role = decl.uses[use].role;
    if (used[use] != name && decidesMeaning(decl, role, table[used[use]].kind) &&
        canPlay(table[used[use]].kind, role)) {
      list.push_back(used[use]);
    }
  }
}

/// Leaves room between ranks, for a new def that is put between two others.
constexpr std::uint32_t kRankStep = 16;
/// With more changes than this, ranking the file afresh is the cheaper way.
constexpr std::size_t kMostPlacedAlone = 64;

}  // namespace

std::span<const NameId> CheckOrder::groupOf(NameId name) const {
  const auto& group = places_[name].group;
  return group ? std::span<const NameId>(*group) : std::span<const NameId>();
}

std::vector<NameId> CheckOrder::update(const NameTable& table, std::span<const NameId> changed) {
  places_.resize(table.size());
  const bool orderHolds = changed.size() <= kMostPlacedAlone &&
                          std::all_of(changed.begin(), changed.end(),
                                      [&](NameId name) { return placeAlone(table, name); });
  return orderHolds ? std::vector<NameId>() : placeAll(table);
}

std::vector<NameId> CheckOrder::peersAmong(std::vector<NameId> used, NameId name) const {
  std::erase_if(used, [&](NameId each) { return places_[each].group != places_[name].group; });
  std::sort(used.begin(), used.end());
  used.erase(std::unique(used.begin(), used.end()), used.end());
  return used;
}

bool CheckOrder::placeAlone(const NameTable& table, NameId name) {
  Place& place = places_[name];
  scratch_.clear();
  appendDependencies(table, name, scratch_);
  std::uint32_t least = 1;
  for (const NameId used : scratch_) {
    if (!place.group || places_[used].group != place.group) {
      least = std::max(least, places_[used].rank + 1);
    }
  }
  const bool isNewKind = table[name].kind != place.kind;
  place.kind = table[name].kind;
  if (place.group) {
    return !isNewKind && least <= place.rank && peersAmong(scratch_, name) == place.usedPeers;
  }
  if (place.kind == DeclKind::Blank || (!isNewKind && least <= place.rank)) return true;

  place.rank = least;
  bool usersFollow = true;
  table.forEachUser(name, [&](DeclId user) {
    const NameId above = rankedNameOf(table, user);
    if (above == kNone || above == name || places_[above].rank > least) return;
    scratch_.clear();
    appendDependencies(table, above, scratch_);
    if (std::find(scratch_.begin(), scratch_.end(), name) != scratch_.end()) usersFollow = false;
  });
  return usersFollow;
}

std::vector<NameId> CheckOrder::placeAll(const NameTable& table) {
  std::vector<NameId> regrouped;
  std::uint32_t rank = 0;
  const auto dependencies = [&](NameId name, std::vector<NameId>& list) {
    appendDependencies(table, name, list);
  };
  const auto place = [&](std::span<const NameId> members) {
    rank += kRankStep;
    std::shared_ptr<std::vector<NameId>> group;
    if (members.size() > 1) {
      group = std::make_shared<std::vector<NameId>>(members.begin(), members.end());
      std::sort(group->begin(), group->end());
    }
    const auto& former = places_[members[0]].group;
    const bool isSame = group && former ? *group == *former : group == former;
    for (const NameId member : members) {
      if (!isSame) regrouped.push_back(member);
      places_[member] = {.rank = rank, .kind = table[member].kind, .group = group};
    }
    if (!group) return;
    for (const NameId member : members) {
      scratch_.clear();
      appendDependencies(table, member, scratch_);
      places_[member].usedPeers = peersAmong(scratch_, member);
    }
  };
  ComponentFinder finder;
  for (NameId name = 0; name < table.size(); ++name) finder.search(name, dependencies, place);
  return regrouped;
}

}  // namespace dsec
