#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "core/text/span.h"

namespace dsec::runtime {

struct Object;

struct Value {
  /// `Constructor` is one without a payload, by its number.
  /// `Link` is no value of the language: it is the continuation of a call, kept on the stack.
  enum class Tag : std::uint32_t { Unit, Bool, Int, Nil, Constructor, Link, Object };

  struct Continuation {
    std::uint32_t pc;
    std::uint32_t policy;  ///< In force at the call.
  };

  Tag tag = Tag::Unit;
  std::uint32_t distance = 0;  ///< Link: from the caller's registers up to the callee's.
  union {
    std::int64_t number = 0;
    Object* object;
    Continuation continuation;
  };

  static Value scalar(Tag tag, std::int64_t number = 0) {
    Value value;
    value.tag = tag;
    value.number = number;
    return value;
  }
  static Value boolean(bool truth) { return scalar(Tag::Bool, truth ? 1 : 0); }
  static Value integer(std::int64_t number) { return scalar(Tag::Int, number); }
  static Value of(Object* object) {
    Value value;
    value.tag = Tag::Object;
    value.object = object;
    return value;
  }
  [[nodiscard]] bool isObject() const { return tag == Tag::Object; }
};

/// A header, followed in memory by `count` slots, or by as many bytes for a Text.
struct Object {
  enum class Kind : std::uint8_t {
    Text,
    Rope,     ///< Left string, right string, length in bytes, length in characters.
    Tuple,    ///< The elements.
    Cons,     ///< Head, tail.
    Record,   ///< The fields, in the order of their declaration.
    Variant,  ///< The payload.
    Cell,     ///< Content, and its number among the vars or among the cells that were created.
    Closure,  ///< What its function captures.
  };

  Object* next = nullptr;  ///< Every object is on one chain, for sweeping.
  Kind kind = Kind::Text;
  bool marked = false;
  bool isPlainData = true;           ///< It neither is nor holds a closure or a cell.
  bool isAwaited : 1 = false;        ///< Cell: a thread sleeps until it changes.
  bool isInTransaction : 1 = false;  ///< Cell: the running `atomic` has written it.
  std::uint32_t count = 0;
  /// Closure: its function. Cell: the Ref that created it, or kNone for a var. Record: its type.
  /// Variant: its constructor. Text: how many characters it has.
  std::uint32_t origin = 0;
  std::uint32_t context = 0;  ///< Closure, Cell: see `Annotations`.

  Value* slots() { return reinterpret_cast<Value*>(this + 1); }
  [[nodiscard]] const Value* slots() const { return reinterpret_cast<const Value*>(this + 1); }
  [[nodiscard]] std::span<const Value> parts() const { return {slots(), count}; }
  [[nodiscard]] std::string_view text() const {
    return {reinterpret_cast<const char*>(this + 1), count};
  }
};

inline bool isVar(const Object& cell) { return cell.origin == kNone; }
inline std::int64_t numberOf(const Object& cell) { return cell.slots()[1].number; }

inline bool isPlainData(const Value& value) {
  return !value.isObject() || value.object->isPlainData;
}

/// Mark and sweep. Allocation never collects: the machine does that between instructions, when all
/// roots are known, by calling `mark` on each and then `sweep`.
class Heap {
 public:
  explicit Heap(std::size_t limit);
  Heap(const Heap&) = delete;
  Heap& operator=(const Heap&) = delete;
  ~Heap();

  Value make(Object::Kind kind, std::span<const Value> slots, std::uint32_t origin = 0,
             std::uint32_t context = 0);
  Value cons(Value head, Value tail);
  Value list(std::span<const Value> elements);
  Value text(std::string_view bytes);
  /// Of two Texts.
  Value joinedText(const Object& first, const Object& second);

  /// Memory that is held outside the heap, such as stacks, and counts towards the limit.
  void charge(std::size_t bytes) { used_ += bytes; }
  void refund(std::size_t bytes);

  [[nodiscard]] bool wantsCollection() const { return used_ > threshold_; }
  [[nodiscard]] bool hasRoomFor(std::size_t bytes) const { return used_ + bytes <= limit_; }
  [[nodiscard]] std::size_t limit() const { return limit_; }
  [[nodiscard]] std::size_t peak() const { return used_ > peak_ ? used_ : peak_; }

  void mark(std::span<const Value> roots);
  /// A cell, and a value that it held or is to hold.
  void markCell(Object& cell, const Value& content);
  /// False if so little room is left that the run would do nothing but collect.
  bool sweep();

 private:
  Object* allocate(Object::Kind kind, std::size_t count);

  Object* objects_ = nullptr;
  std::vector<Object*> unscanned_;
  std::size_t limit_;
  std::size_t threshold_ = 0;
  std::size_t used_ = 0;
  std::size_t peak_ = 0;
};

}  // namespace dsec::runtime
