#include "core/runtime/equality.h"

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/runtime/rope.h"
#include "core/runtime/work_meter.h"

namespace dsec::runtime {
namespace {

// What counts as much as one step.
constexpr std::size_t kBytesPerWork = 1024;
constexpr std::size_t kPartsPerWork = 16;

constexpr std::size_t kPartsInAQuickLook = 64;

enum class Likeness : std::uint8_t { Same, Different, UpToText, UpToParts };

bool isString(const Object& object) {
  return object.kind == Object::Kind::Text || object.kind == Object::Kind::Rope;
}

/// What can be said without looking inside.
Likeness outerLikeness(const Value& left, const Value& right) {
  if (left.tag != right.tag) return Likeness::Different;
  if (!left.isObject()) return left.number == right.number ? Likeness::Same : Likeness::Different;
  const Object& one = *left.object;
  const Object& other = *right.object;
  if (&one == &other) return Likeness::Same;
  if (isString(one) && isString(other)) {
    return lengthOf(one) == lengthOf(other) ? Likeness::UpToText : Likeness::Different;
  }
  const bool haveOneForm = one.kind == other.kind && one.count == other.count &&
                           one.origin == other.origin && one.context == other.context;
  return haveOneForm && one.kind != Object::Kind::Cell ? Likeness::UpToParts : Likeness::Different;
}

bool areAlikeWithin(const Value& left, const Value& right, std::size_t& budget) {
  const Likeness likeness = outerLikeness(left, right);
  if (likeness == Likeness::UpToText) {
    return lengthOf(*left.object) <= kBytesPerWork && sameText(*left.object, *right.object);
  }
  if (likeness != Likeness::UpToParts) return likeness == Likeness::Same;
  if (left.object->count > budget) return false;
  budget -= left.object->count;
  for (std::uint32_t slot = 0; slot < left.object->count; ++slot) {
    if (!areAlikeWithin(left.object->slots()[slot], right.object->slots()[slot], budget)) {
      return false;
    }
  }
  return true;
}

}  // namespace

// With a stack of its own, as data can be nested without limit.
bool areEqual(const Value& left, const Value& right, WorkMeter& meter) {
  std::vector<std::pair<const Value*, const Value*>> pending;
  std::size_t unpaidParts = 0;
  for (std::pair next{&left, &right};; next = pending.back(), pending.pop_back()) {
    const auto [one, other] = next;
    switch (outerLikeness(*one, *other)) {
      case Likeness::Same: break;
      case Likeness::Different: return false;
      case Likeness::UpToText:
        meter.spendExtraWork(lengthOf(*one->object) / kBytesPerWork);
        if (!sameText(*one->object, *other->object)) return false;
        break;
      case Likeness::UpToParts:
        unpaidParts += one->object->count;
        meter.spendExtraWork(unpaidParts / kPartsPerWork);
        unpaidParts %= kPartsPerWork;
        // Last slot first, so that a list's head is compared before its tail and nothing piles up.
        for (std::uint32_t slot = one->object->count; slot-- > 0;) {
          pending.emplace_back(one->object->slots() + slot, other->object->slots() + slot);
        }
        break;
    }
    if (pending.empty()) return true;
  }
}

bool areSurelyAlike(const Value& left, const Value& right) {
  std::size_t budget = kPartsInAQuickLook;
  return areAlikeWithin(left, right, budget);
}

}  // namespace dsec::runtime
