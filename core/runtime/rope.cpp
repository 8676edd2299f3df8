#include "core/runtime/rope.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <vector>

#include "core/text/utf8.h"

namespace dsec::runtime {
namespace {

/// Up to this length, copying is cheaper than another node.
constexpr std::size_t kShortText = 128;

/// Reads a string from left to right, a piece at a time.
class RopeReader {
 public:
  explicit RopeReader(const Object& string) : pending_{&string} {}

  /// Empty only at the end.
  std::string_view peek() {
    while (piece_.empty() && !pending_.empty()) {
      const Object* next = pending_.back();
      pending_.pop_back();
      if (next->kind == Object::Kind::Text) {
        piece_ = next->text();
      } else {
        pending_.push_back(next->slots()[1].object);
        pending_.push_back(next->slots()[0].object);
      }
    }
    return piece_;
  }
  void skip(std::size_t bytes) { piece_.remove_prefix(bytes); }

 private:
  std::vector<const Object*> pending_;
  std::string_view piece_;
};

bool fitInOneText(Value left, Value right) {
  return lengthOf(*left.object) + lengthOf(*right.object) <= kShortText;
}

/// Every Rope is longer than `kShortText`, so two strings that fit in one Text are both Texts.
Value joinStrings(Heap& heap, Value left, Value right) {
  if (fitInOneText(left, right)) return heap.joinedText(*left.object, *right.object);
  const auto length = static_cast<std::int64_t>(lengthOf(*left.object) + lengthOf(*right.object));
  const std::int64_t characters = charactersIn(*left.object) + charactersIn(*right.object);
  return heap.make(Object::Kind::Rope,
                   std::array{left, right, Value::integer(length), Value::integer(characters)});
}

}  // namespace

std::size_t lengthOf(const Object& string) {
  return string.kind == Object::Kind::Text ? string.count
                                           : static_cast<std::size_t>(string.slots()[2].number);
}

std::int64_t charactersIn(const Object& string) {
  return string.kind == Object::Kind::Text ? string.origin : string.slots()[3].number;
}

Value concatenate(Heap& heap, Value left, Value right) {
  if (lengthOf(*left.object) == 0) return right;
  if (lengthOf(*right.object) == 0) return left;
  // A string that grows a little at a time fills its outermost piece before it gains a node.
  if (left.object->kind == Object::Kind::Rope && fitInOneText(left.object->slots()[1], right)) {
    const Value* halves = left.object->slots();
    return joinStrings(heap, halves[0], joinStrings(heap, halves[1], right));
  }
  if (right.object->kind == Object::Kind::Rope && fitInOneText(left, right.object->slots()[0])) {
    const Value* halves = right.object->slots();
    return joinStrings(heap, joinStrings(heap, left, halves[0]), halves[1]);
  }
  return joinStrings(heap, left, right);
}

bool sameText(const Object& left, const Object& right) {
  if (lengthOf(left) != lengthOf(right)) return false;
  if (left.kind == Object::Kind::Text && right.kind == Object::Kind::Text) {
    return left.text() == right.text();
  }
  RopeReader one(left);
  RopeReader other(right);
  while (const std::size_t common = std::min(one.peek().size(), other.peek().size())) {
    if (one.peek().substr(0, common) != other.peek().substr(0, common)) return false;
    one.skip(common);
    other.skip(common);
  }
  return true;
}

std::string prefixOf(const Object& string, std::size_t limit) {
  std::string text;
  // One byte more than is wanted shows whether the cut falls inside a character.
  for (RopeReader reader(string); text.size() <= limit && !reader.peek().empty();) {
    const std::string_view piece = reader.peek().substr(0, limit + 1 - text.size());
    text += piece;
    reader.skip(piece.size());
  }
  std::size_t end = std::min(limit, text.size());
  while (end > 0 && isContinuationByte(text[end])) --end;
  text.resize(end);
  return text;
}

}  // namespace dsec::runtime
