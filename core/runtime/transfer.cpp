#include "core/runtime/transfer.h"

#include <algorithm>
#include <stdexcept>
#include <unordered_set>
#include <vector>

#include "core/runtime/rope.h"

namespace dsec::runtime {
namespace {

constexpr std::size_t kBytesPerBudgetUnit = 16;
/// A string this short is copied whatever the budget, as an int is.
constexpr std::size_t kAlwaysCopiedBytes = 64;

class Copier {
 public:
  Copier(const ir::Program& program, std::size_t& budget) : program_(program), budget_(budget) {}

  Datum copy(const Value& value) {
    switch (value.tag) {
      case Value::Tag::Unit: return {};
      case Value::Tag::Bool: return {.kind = Datum::Kind::Bool, .number = value.number};
      case Value::Tag::Int: return {.kind = Datum::Kind::Int, .number = value.number};
      case Value::Tag::Nil: return {.kind = Datum::Kind::List};
      case Value::Tag::Constructor: return variant(static_cast<std::size_t>(value.number));
      case Value::Tag::Object: return copy(*value.object);
      case Value::Tag::Link: break;
    }
    throw std::logic_error("a continuation is no value");
  }

 private:
  Datum copy(const Object& object) {
    const bool isTooDeep = depth_ >= kMaxDepthCopied;
    switch (object.kind) {
      case Object::Kind::Text:
      case Object::Kind::Rope: return string(object);
      case Object::Kind::Closure: return {.kind = Datum::Kind::Function};
      case Object::Kind::Cell: return cell(object);
      case Object::Kind::Tuple: return withParts({.kind = Datum::Kind::Tuple}, object.parts());
      case Object::Kind::Cons: return list(object);
      case Object::Kind::Record: return isTooDeep ? omitted() : record(object);
      case Object::Kind::Variant:
        return isTooDeep ? omitted() : withParts(variant(object.origin), object.parts());
    }
    throw std::logic_error("not a kind of object");
  }

  static Datum omitted() { return {.kind = Datum::Kind::Omitted}; }

  Datum string(const Object& object) {
    Datum copy{.text = prefixOf(object, kAlwaysCopiedBytes + budget_ * kBytesPerBudgetUnit)};
    copy.kind = copy.text.size() == lengthOf(object) ? Datum::Kind::String : Datum::Kind::Omitted;
    budget_ -= std::min(budget_, copy.text.size() / kBytesPerBudgetUnit);
    return copy;
  }

  Datum cell(const Object& object) {
    if (!enclosingCells_.insert(&object).second) return omitted();
    Datum copy = withParts({.kind = Datum::Kind::Cell}, object.parts().first(1));
    enclosingCells_.erase(&object);
    return copy;
  }

  Datum list(const Object& object) {
    Datum copy{.kind = Datum::Kind::List};
    for (const Value* slots = object.slots(); addPart(slots[0], copy) && slots[1].isObject();) {
      slots = slots[1].object->slots();
    }
    return copy;
  }

  Datum record(const Object& object) {
    Datum copy = withParts({.kind = Datum::Kind::Record}, object.parts());
    for (std::size_t slot = 0; slot < copy.parts.size(); ++slot) {
      copy.fields.push_back(program_.records[object.origin].fields[slot]);
    }
    return copy;
  }

  [[nodiscard]] Datum variant(std::size_t constructor) const {
    return {.kind = Datum::Kind::Variant, .text = program_.constructors[constructor].name};
  }

  Datum withParts(Datum whole, std::span<const Value> parts) {
    for (const Value& part : parts) {
      if (!addPart(part, whole)) break;
    }
    return whole;
  }

  /// False if the budget is spent, and `whole` has been closed with an omission.
  bool addPart(const Value& part, Datum& whole) {
    if (budget_ == 0) {
      whole.parts.push_back(omitted());
      return false;
    }
    --budget_;
    ++depth_;
    whole.parts.push_back(copy(part));
    --depth_;
    return true;
  }

  const ir::Program& program_;
  std::size_t& budget_;
  std::size_t depth_ = 0;
  std::unordered_set<const Object*> enclosingCells_;
};

/// The place in `entries` of the first one of `type`.
template <typename Entry>
std::uint32_t firstOfType(const std::vector<Entry>& entries, DeclRef type) {
  const auto found = std::find_if(entries.begin(), entries.end(),
                                  [&](const Entry& entry) { return entry.type == type; });
  return static_cast<std::uint32_t>(found - entries.begin());
}

}  // namespace

Value copyIn(const ir::Program& program, Heap& heap, const Datum& literal) {
  std::vector<Value> parts;
  parts.reserve(literal.parts.size());
  for (const Datum& part : literal.parts) parts.push_back(copyIn(program, heap, part));
  switch (literal.kind) {
    case Datum::Kind::Unit: return {};
    case Datum::Kind::Bool: return Value::boolean(literal.number != 0);
    case Datum::Kind::Int: return Value::integer(literal.number);
    case Datum::Kind::String: return heap.text(literal.text);
    case Datum::Kind::Tuple: return heap.make(Object::Kind::Tuple, parts);
    case Datum::Kind::List: return heap.list(parts);
    case Datum::Kind::Record:
      return heap.make(Object::Kind::Record, parts, firstOfType(program.records, literal.type));
    case Datum::Kind::Variant: {
      std::uint32_t constructor = firstOfType(program.constructors, literal.type);
      while (program.constructors[constructor].name != literal.text) ++constructor;
      return parts.empty() ? Value::scalar(Value::Tag::Constructor, constructor)
                           : heap.make(Object::Kind::Variant, parts, constructor);
    }
    case Datum::Kind::Cell:
    case Datum::Kind::Function:
    case Datum::Kind::Omitted: break;
  }
  throw std::logic_error("this value is no literal");
}

Datum copyOut(const ir::Program& program, const Value& value, std::size_t& budget) {
  return Copier(program, budget).copy(value);
}

}  // namespace dsec::runtime
