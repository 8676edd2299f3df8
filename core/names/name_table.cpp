#include "core/names/name_table.h"

#include <algorithm>
#include <utility>

namespace dsec {
namespace {

/// The top two bits are the namespace, so that equal texts with equal hashes are one name.
std::uint32_t hashOfName(std::string_view text, Namespace space) {
  const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>()(text));
  return hash >> 2U | static_cast<std::uint32_t>(space) << 30U;
}

}  // namespace

std::size_t NameTable::bucketOf(std::string_view text, std::uint32_t hash) const {
  const std::size_t mask = buckets_.size() - 1;
  std::size_t place = hash & mask;
  while (buckets_[place].name != kNone &&
         (buckets_[place].hash != hash || names_[buckets_[place].name].text != text)) {
    place = (place + 1) & mask;
  }
  return place;
}

NameId NameTable::find(std::string_view text, Namespace space) const {
  return buckets_[bucketOf(text, hashOfName(text, space))].name;
}

NameId NameTable::intern(std::string_view text, Namespace space) {
  if (names_.size() * 2 >= buckets_.size()) {
    for (const Bucket old : std::exchange(buckets_, std::vector<Bucket>(buckets_.size() * 2))) {
      if (old.name != kNone) buckets_[bucketOf(names_[old.name].text, old.hash)] = old;
    }
  }
  const std::uint32_t hash = hashOfName(text, space);
  Bucket& bucket = buckets_[bucketOf(text, hash)];
  if (bucket.name != kNone) return bucket.name;
  if (free_.empty()) {
    free_.push_back(size());
    names_.emplace_back();
    silhouettes_.emplace_back();
  }
  bucket = {hash, free_.back()};
  free_.pop_back();
  names_[bucket.name].text = text;
  names_[bucket.name].space = space;
  silhouettes_[bucket.name] = Silhouette(text);
  touch(bucket.name);
  return bucket.name;
}

bool NameTable::releaseIfUnused(NameId id) {
  Name& name = names_[id];
  if (name.text.empty() || !name.definers.empty() || !name.users.empty()) return false;
  // A search stops at an empty bucket, so the names just after this one are inserted again.
  const std::size_t mask = buckets_.size() - 1;
  std::size_t place = bucketOf(name.text, hashOfName(name.text, name.space));
  buckets_[place] = {};
  for (place = (place + 1) & mask; buckets_[place].name != kNone; place = (place + 1) & mask) {
    const Bucket moved = std::exchange(buckets_[place], {});
    buckets_[bucketOf(names_[moved.name].text, moved.hash)] = moved;
  }
  name = {};
  free_.push_back(id);
  return true;
}

void NameTable::add(DeclId id, const Decl& decl) {
  if (id >= decls_.size()) decls_.resize(id + 1);
  Known& known = decls_[id];
  known = {.decl = &decl, .stamp = ++lastStamp_};
  known.names.reserve(decl.names.size() + decl.uses.size());
  if (decl.kind != DeclKind::Import) {
    for (const Span span : decl.names) {
      const Namespace space = decl.namespaceOfName(known.declaredCount);
      const NameId name = known.names.emplace_back(intern(decl.textOf(span), space));
      names_[name].definers.push_back({id, known.declaredCount++});
      noteDefiners(name);
    }
  }
  for (const Use& use : decl.uses) {
    std::vector<User>& users =
        names_[known.names.emplace_back(intern(decl.textOf(use.span), namespaceOf(use.role)))]
            .users;
    if (users.empty() || users.back().stamp != known.stamp) users.push_back({id, known.stamp});
  }
}

void NameTable::remove(DeclId id) {
  decls_[id].stamp = 0;
  for (const NameId name : declaredBy(id)) {
    std::erase_if(names_[name].definers, [&](Definer definer) { return definer.decl == id; });
    noteDefiners(name);
  }
  for (const NameId used : usedBy(id)) {
    Name& name = names_[used];
    if (++name.goneUsers * 2 <= name.users.size()) continue;
    std::erase_if(name.users, [&](User user) { return !isPresent(user); });
    name.goneUsers = 0;
    if (name.users.empty() && name.definers.empty()) touch(used);
  }
  decls_[id] = {};
}

void NameTable::noteDefiners(NameId id) {
  Name& name = names_[id];
  const std::size_t count = name.definers.size();
  const bool hasOneKind = count == 1 || (count > 1 && name.space == Namespace::Fields);
  name.kind = hasOneKind ? decl(name.definers[0].decl).kind : DeclKind::Blank;
  touch(id);
}

void NameTable::touch(NameId id) {
  if (!std::exchange(names_[id].isTouched, true)) touched_.push_back(id);
}

std::vector<NameId> NameTable::takeTouched() {
  for (const NameId id : touched_) names_[id].isTouched = false;
  return std::exchange(touched_, {});
}

}  // namespace dsec
