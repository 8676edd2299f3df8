#include "core/runtime/heap.h"

#include <algorithm>
#include <array>
#include <memory>
#include <new>
#include <utility>

#include "core/text/utf8.h"

namespace dsec::runtime {
namespace {

constexpr std::size_t kFirstCollection = std::size_t{256} << 10U;
constexpr std::size_t kAllocatorOverhead = 8;

std::size_t bytesOf(Object::Kind kind, std::size_t count) {
  return sizeof(Object) + count * (kind == Object::Kind::Text ? 1 : sizeof(Value));
}

}  // namespace

Heap::Heap(std::size_t limit) : limit_(limit), threshold_(std::min(limit, kFirstCollection)) {}

Heap::~Heap() {
  while (objects_ != nullptr) ::operator delete(std::exchange(objects_, objects_->next));
}

Object* Heap::allocate(Object::Kind kind, std::size_t count) {
  const std::size_t bytes = bytesOf(kind, count);
  objects_ = new (::operator new(bytes))
      Object{.next = objects_, .kind = kind, .count = static_cast<std::uint32_t>(count)};
  used_ += bytes + kAllocatorOverhead;
  return objects_;
}

Value Heap::make(Object::Kind kind, std::span<const Value> slots, std::uint32_t origin,
                 std::uint32_t context) {
  Object* object = allocate(kind, slots.size());
  std::uninitialized_copy(slots.begin(), slots.end(), object->slots());
  object->origin = origin;
  object->context = context;
  object->isPlainData = kind != Object::Kind::Cell && kind != Object::Kind::Closure &&
                        std::all_of(slots.begin(), slots.end(), isPlainData);
  return Value::of(object);
}

Value Heap::cons(Value head, Value tail) {
  return make(Object::Kind::Cons, std::array{head, tail});
}

Value Heap::list(std::span<const Value> elements) {
  Value result = Value::scalar(Value::Tag::Nil);
  for (std::size_t index = elements.size(); index-- > 0;) result = cons(elements[index], result);
  return result;
}

Value Heap::text(std::string_view bytes) {
  Object* object = allocate(Object::Kind::Text, bytes.size());
  std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char*>(object + 1));
  for (const char byte : bytes) object->origin += isContinuationByte(byte) ? 0U : 1U;
  return Value::of(object);
}

Value Heap::joinedText(const Object& first, const Object& second) {
  Object* object = allocate(Object::Kind::Text, first.count + second.count);
  char* rest = std::copy_n(first.text().begin(), first.count, reinterpret_cast<char*>(object + 1));
  std::copy_n(second.text().begin(), second.count, rest);
  object->origin = first.origin + second.origin;
  return Value::of(object);
}

void Heap::refund(std::size_t bytes) {
  peak_ = peak();
  used_ -= bytes;
}

void Heap::mark(std::span<const Value> roots) {
  const auto reach = [this](const Value& value) {
    if (!value.isObject() || value.object->marked) return;
    value.object->marked = true;
    if (value.object->kind != Object::Kind::Text) unscanned_.push_back(value.object);
  };
  for (const Value& root : roots) {
    reach(root);
    while (!unscanned_.empty()) {
      const Object* object = unscanned_.back();
      unscanned_.pop_back();
      // Last slot first, so that a list's head is scanned before its tail and nothing piles up.
      for (std::uint32_t slot = object->count; slot-- > 0;) reach(object->slots()[slot]);
    }
  }
}

void Heap::markCell(Object& cell, const Value& content) {
  mark(std::array{Value::of(&cell), content});
}

bool Heap::sweep() {
  peak_ = peak();
  for (Object** place = &objects_; *place != nullptr;) {
    Object* object = *place;
    if (std::exchange(object->marked, false)) {
      place = &object->next;
    } else {
      *place = object->next;
      used_ -= bytesOf(object->kind, object->count) + kAllocatorOverhead;
      ::operator delete(object);
    }
  }
  threshold_ = std::min(limit_, std::max(kFirstCollection, 2 * used_));
  return hasRoomFor(limit_ / 8);
}

}  // namespace dsec::runtime
