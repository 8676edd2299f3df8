#include "core/runtime/transfer.h"

#include <algorithm>
#include <vector>

#include "core/runtime/rope.h"

namespace dsec::runtime {
namespace {

constexpr std::size_t kBytesPerBudgetUnit = 16;
/// A string this short is copied whatever the budget, as an int is.
constexpr std::size_t kAlwaysCopiedBytes = 64;

Datum copyString(const Object& string, std::size_t& budget) {
  Datum copy{.text = prefixOf(string, kAlwaysCopiedBytes + budget * kBytesPerBudgetUnit)};
  copy.kind = copy.text.size() == lengthOf(string) ? Datum::Kind::String : Datum::Kind::Omitted;
  budget -= std::min(budget, copy.text.size() / kBytesPerBudgetUnit);
  return copy;
}

/// False if the budget is spent, and `whole` has been closed with an omission.
bool copyPart(const Value& part, Datum& whole, std::size_t& budget) {
  if (budget == 0) {
    whole.parts.push_back({.kind = Datum::Kind::Omitted});
    return false;
  }
  --budget;
  whole.parts.push_back(copyOut(part, budget));
  return true;
}

Datum copyObject(const Object& object, std::size_t& budget) {
  Datum copy;
  switch (object.kind) {
    case Object::Kind::Text:
    case Object::Kind::Rope: return copyString(object, budget);
    case Object::Kind::Closure: copy.kind = Datum::Kind::Function; break;
    case Object::Kind::Cell:
      copy.kind = Datum::Kind::Cell;
      copyPart(object.slots()[0], copy, budget);
      break;
    case Object::Kind::Tuple:
      copy.kind = Datum::Kind::Tuple;
      for (const Value& part : object.parts()) {
        if (!copyPart(part, copy, budget)) break;
      }
      break;
    case Object::Kind::Cons:
      copy.kind = Datum::Kind::List;
      for (const Value* slots = object.slots();
           copyPart(slots[0], copy, budget) && slots[1].isObject();) {
        slots = slots[1].object->slots();
      }
      break;
  }
  return copy;
}

}  // namespace

Value copyIn(Heap& heap, const Datum& literal) {
  std::vector<Value> parts;
  parts.reserve(literal.parts.size());
  for (const Datum& part : literal.parts) parts.push_back(copyIn(heap, part));
  switch (literal.kind) {
    case Datum::Kind::Bool: return Value::boolean(literal.number != 0);
    case Datum::Kind::Int: return Value::integer(literal.number);
    case Datum::Kind::String: return heap.text(literal.text);
    case Datum::Kind::Tuple: return heap.make(Object::Kind::Tuple, parts);
    case Datum::Kind::List: return heap.list(parts);
    default: return {};
  }
}

Datum copyOut(const Value& value, std::size_t& budget) {
  switch (value.tag) {
    case Value::Tag::Bool: return {.kind = Datum::Kind::Bool, .number = value.number};
    case Value::Tag::Int: return {.kind = Datum::Kind::Int, .number = value.number};
    case Value::Tag::Nil: return {.kind = Datum::Kind::List};
    case Value::Tag::Object: return copyObject(*value.object, budget);
    default: return {};
  }
}

}  // namespace dsec::runtime
