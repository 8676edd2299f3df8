#include "core/security/item.h"

#include <functional>

namespace dsec {

bool Item::isFinding() const {
  if (bound != kNone) return isGround() || source.kind() == Atom::Kind::Position;
  if (kind == Kind::NotAtomic) return !source.isPlaceholder();
  return kind == Kind::Requires || (kind == Kind::Demand && isGround()) ||
         (kind == Kind::Migrates && !isJudged);
}

Item Item::withoutSites() const {
  Item bare = *this;
  bare.site = bare.spawnSite = bare.valueSite = kNone;
  bare.isDirect = false;
  return bare;
}

bool Item::isLike(const Item& other) const {
  return kind == other.kind && source == other.source && sink == other.sink &&
         pairs == other.pairs && site == other.site && isJudged == other.isJudged &&
         elsewhere == other.elsewhere && bound == other.bound && spawnSite == other.spawnSite &&
         valueSite == other.valueSite && isDirect == other.isDirect && part == other.part &&
         at == other.at && extent == other.extent && via == other.via && viaPart == other.viaPart &&
         codeOf == other.codeOf && isTiming == other.isTiming && isAtomic == other.isAtomic &&
         viaCall == other.viaCall && sinkCall == other.sinkCall;
}

bool implies(Lattice& lattice, const Item& strict, const Item& lenient) {
  return lattice.covers(lenient.inForce, strict.inForce) &&
         lattice.covers(lenient.tested, strict.tested);
}

bool normalise(Catalogue& catalogue, Item& item) {
  Lattice& lattice = catalogue.lattice;
  const auto readers = [&] { return lattice.readers(item.inForce, item.source.id()); };
  switch (item.kind) {
    case Item::Kind::Read:
    case Item::Kind::Returns:
    case Item::Kind::Feeds:
    case Item::Kind::Wait: return item.source.kind() != Atom::Kind::Level || readers() != kPublic;
    case Item::Kind::Write: return item.sink != Atom::level(kNobody);
    case Item::Kind::Demand:
      if (item.source.isLevel()) {
        item.source = Atom::level(item.source.id());
        return !lattice.flowsTo(readers(), item.sink.isLevel() ? LevelId(item.sink.id()) : kPublic);
      }
      return item.source != item.sink && item.sink != Atom::level(kNobody);
    case Item::Kind::Requires: return !lattice.covers(item.inForce, item.pairs);
    case Item::Kind::Declares:
      item.pairs = lattice.uncovered(item.tested, item.pairs);
      return item.pairs != kNoPolicy;
    case Item::Kind::Migrates: {
      const PolicyId allows = catalogue.domainAt(item.elsewhere.domain).allows;
      item.isJudged =
          item.isJudged || lattice.covers(lattice.unite(allows, item.tested), item.pairs);
      if (item.isJudged) item = item.withoutSites();
      return true;
    }
    case Item::Kind::Call:
    case Item::Kind::Endless:
    case Item::Kind::NotAtomic: break;
  }
  return true;
}

void ignoreVia(Item& item) {
  if (!item.hasVia()) return;
  item.via = {};
  item.viaCall = kNoCall;
  item.viaPart = kWholeValue;
  item.codeOf = kNone;
  const bool isValue = item.source.isInput() || item.source.kind() == Atom::Kind::ResultOf;
  item.extent = isValue ? Extent::All : Extent::Own;
}

std::uint64_t fingerprintOf(const Catalogue& catalogue, const Item& item) {
  const Lattice& lattice = catalogue.lattice;
  auto hash = static_cast<std::uint64_t>(item.kind);
  const auto mix = [&](std::uint64_t part) { hash = hash * 0x100000001B3ULL + part; };
  for (const Atom atom : {item.source, item.via, item.sink}) {
    mix(atom.isLevel() ? lattice.levelFingerprint(atom.id()) : atom.bits());
  }
  for (const PathId path : {item.part, item.viaPart, item.at})
    mix(catalogue.paths.fingerprint(path));
  mix(static_cast<std::uint64_t>(item.extent) << 2U | (item.isTiming ? 2U : 0U) |
      (item.isAtomic ? 1U : 0U));
  mix(item.codeOf);
  mix(item.viaCall);
  mix(item.sinkCall);
  for (const PolicyId policy : {item.pairs, item.inForce, item.tested}) {
    mix(lattice.policyFingerprint(policy));
  }
  if (item.elsewhere.domain != kNone) {
    mix(std::hash<std::string>()(catalogue.domainAt(item.elsewhere.domain).name));
  }
  return hash;
}

}  // namespace dsec
