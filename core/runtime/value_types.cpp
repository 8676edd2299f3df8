#include "core/runtime/value_types.h"

#include <new>
#include <stdexcept>
#include <unordered_set>
#include <utility>

namespace dsec::runtime {
namespace {

// Estimates, since a type's representation is the checker's own.
constexpr std::size_t kBytesPerTypedObject = 64;
constexpr std::size_t kBytesPerType = 512;

/// Null for what needs no type.
const Object* typedObject(const Value& value) {
  return isPlainData(value) ? nullptr : value.object;
}

}  // namespace

/// For a record or a variant.
const TypeDefinition& ValueTypes::definitionOf(const Object& object) const {
  return *workspace_.definitionOf(object.kind == Object::Kind::Record
                                      ? program_.records[object.origin].type
                                      : program_.constructors[object.origin].type);
}

/// The values on whose types that of `object` depends.
std::vector<const Object*> ValueTypes::partsOf(const Object& object) const {
  std::vector<const Object*> parts;
  switch (object.kind) {
    case Object::Kind::Text:
    case Object::Kind::Rope:
    case Object::Kind::Cell: break;
    case Object::Kind::Cons:
      for (const Object* rest = &object; rest != nullptr; rest = typedObject(rest->slots()[1])) {
        parts.push_back(typedObject(rest->slots()[0]));
      }
      break;
    case Object::Kind::Record:
    case Object::Kind::Variant:
      // Without parameters, the declaration says all: each arrow in it is a bound.
      if (definitionOf(object).parameterCount == 0) break;
      [[fallthrough]];
    case Object::Kind::Tuple:
    case Object::Kind::Closure:
      for (const Value& slot : object.parts()) parts.push_back(typedObject(slot));
      break;
  }
  return parts;
}

Declassification ValueTypes::effectOf(const Object& body) {
  typeParts(body);
  const ir::Node& spawn = program_[bytecode_.functions[body.origin].node];
  return inference_.effectOf(spawn.decl, spawn.expr, bindingsOf(body, typesOfParts(body)));
}

void ValueTypes::forget() {
  types_ = {};
  shapes_.clear();
  heap_.refund(std::exchange(charged_, 0));
}

// Depth first with a stack of its own, as closures can be nested without limit. There is no cycle
// to meet, since every cycle passes through a cell.
void ValueTypes::typeParts(const Object& whole) {
  struct Visit {
    const Object* object;
    bool partsAreTyped;
  };
  std::vector<Visit> pending;
  const auto visitParts = [&](const Object& object) {
    for (const Object* part : partsOf(object)) {
      if (part != nullptr) pending.push_back({part, false});
    }
  };
  visitParts(whole);
  while (!pending.empty()) {
    const Visit visit = pending.back();
    pending.pop_back();
    if (visit.partsAreTyped) {
      account(kBytesPerTypedObject);
      types_.emplace(visit.object, infer(*visit.object));
    } else if (!types_.contains(visit.object)) {
      pending.push_back({visit.object, true});
      visitParts(*visit.object);
    }
  }
}

ValueType ValueTypes::infer(const Object& object) {
  if (object.kind == Object::Kind::Cell) return typeOfCell(object);
  auto shape = std::tuple(object.kind, object.origin, typesOfParts(object));
  if (const auto known = shapes_.find(shape); known != shapes_.end()) return known->second;
  const std::vector<ValueType>& parts = std::get<2>(shape);
  account(kBytesPerType + parts.size() * sizeof(ValueType));
  ValueType type = combine(object, parts);
  shapes_.emplace(std::move(shape), type);
  return type;
}

ValueType ValueTypes::typeOfCell(const Object& cell) {
  if (isVar(cell)) {
    return inference_.ofVar({program_.vars[static_cast<std::size_t>(numberOf(cell))].decl});
  }
  const ir::Node& ref = program_[cell.origin];
  return annotations_.cellType(ref.decl, ref.expr, cell.context);
}

ValueType ValueTypes::combine(const Object& object, const std::vector<ValueType>& parts) const {
  switch (object.kind) {
    case Object::Kind::Tuple: return inference_.ofTuple(parts);
    case Object::Kind::Cons: return inference_.ofList(parts);
    case Object::Kind::Closure: {
      const ir::Node& fun = program_[bytecode_.functions[object.origin].node];
      return inference_.ofClosure(fun.decl, fun.expr, bindingsOf(object, parts), fun.name);
    }
    case Object::Kind::Record:
    case Object::Kind::Variant: {
      const bool isRecord = object.kind == Object::Kind::Record;
      std::uint32_t index = isRecord ? 0 : program_.constructors[object.origin].index;
      std::vector<ArrivalInference::Member> members;
      members.reserve(parts.size());
      for (const ValueType& part : parts) members.push_back({index++, part});
      return inference_.ofDeclared(definitionOf(object), members);
    }
    case Object::Kind::Text:
    case Object::Kind::Rope:
    case Object::Kind::Cell: break;
  }
  throw std::logic_error("the type of this value is not made from those of its parts");
}

/// One for each slot; for a list, each distinct type of its elements.
std::vector<ValueType> ValueTypes::typesOfParts(const Object& object) const {
  std::vector<ValueType> types;
  std::unordered_set<const Scheme*> seen;
  for (const Object* part : partsOf(object)) {
    ValueType type = part == nullptr ? nullptr : types_.at(part);
    if (object.kind != Object::Kind::Cons || (type != nullptr && seen.insert(type.get()).second)) {
      types.push_back(std::move(type));
    }
  }
  return types;
}

std::vector<ArrivalInference::Binding> ValueTypes::bindingsOf(
    const Object& closure, const std::vector<ValueType>& parts) const {
  const std::vector<ir::Name>& captures = bytecode_.functions[closure.origin].captures;
  std::vector<ArrivalInference::Binding> bindings;
  for (std::size_t slot = 0; slot < parts.size(); ++slot) {
    if (parts[slot] != nullptr) bindings.push_back({captures[slot], parts[slot]});
  }
  return bindings;
}

void ValueTypes::account(std::size_t bytes) {
  // Garbage may fill the heap up to its limit just now, so the types are held against it alone.
  if (charged_ + bytes > heap_.limit()) throw std::bad_alloc();
  heap_.charge(bytes);
  charged_ += bytes;
}

}  // namespace dsec::runtime
