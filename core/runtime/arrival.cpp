#include "core/runtime/arrival.h"

#include <new>
#include <unordered_set>
#include <utility>

namespace dsec::runtime {
namespace {

// Estimates, since a type's representation is the checker's own.
constexpr std::size_t kBytesPerTypedObject = 64;
constexpr std::size_t kBytesPerType = 512;

/// Null for what needs no type.
const Object* typedObject(const Value& value) {
  return value.isObject() && !value.object->isPlainData ? value.object : nullptr;
}

}  // namespace

Declassification Arrival::effectOf(const Object& body) {
  typeParts(body);
  const Function& function = program_.functions[body.origin];
  return inference_.effectOf(function.decl, function.expr, bindingsOf(body, typesOfParts(body)));
}

void Arrival::forget() {
  types_ = {};
  shapes_.clear();
  heap_.refund(std::exchange(charged_, 0));
}

std::vector<const Object*> Arrival::partsOf(const Object& object) const {
  std::vector<const Object*> parts;
  if (object.kind == Object::Kind::Cons) {
    for (const Object* rest = &object; rest != nullptr; rest = typedObject(rest->slots()[1])) {
      parts.push_back(typedObject(rest->slots()[0]));
    }
  } else if (object.kind != Object::Kind::Cell) {
    for (std::uint32_t slot = 0; slot < object.count; ++slot) {
      const bool isRecipe = object.kind == Object::Kind::Closure &&
                            program_.functions[object.origin].captures[slot].name == kNone;
      parts.push_back(isRecipe ? nullptr : typedObject(object.slots()[slot]));
    }
  }
  return parts;
}

// Depth first with a stack of its own, as closures can be nested without limit. There is no cycle
// to meet, since every cycle passes through a cell.
void Arrival::typeParts(const Object& whole) {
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

ValueType Arrival::infer(const Object& object) {
  if (object.kind == Object::Kind::Cell) {
    const Site& creation = program_.sites[object.origin];
    if (creation.expr != kNone) {
      return annotations_.cellType(creation.decl, creation.expr, object.context);
    }
  }
  auto shape = std::tuple(object.kind, object.origin, typesOfParts(object));
  if (const auto known = shapes_.find(shape); known != shapes_.end()) return known->second;
  const std::vector<ValueType>& parts = std::get<2>(shape);
  account(kBytesPerType + parts.size() * sizeof(ValueType));
  ValueType type = combine(object, parts);
  shapes_.emplace(std::move(shape), type);
  return type;
}

ValueType Arrival::combine(const Object& object, const std::vector<ValueType>& parts) const {
  switch (object.kind) {
    case Object::Kind::Cell: return inference_.ofVar({program_.sites[object.origin].decl});
    case Object::Kind::Tuple: return inference_.ofTuple(parts);
    case Object::Kind::Cons: return inference_.ofList(parts);
    default: {
      const Function& function = program_.functions[object.origin];
      return inference_.ofClosure(function.decl, function.expr, bindingsOf(object, parts),
                                  function.self);
    }
  }
}

/// One for each slot; for a list, each distinct type of its elements.
std::vector<ValueType> Arrival::typesOfParts(const Object& object) const {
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

std::vector<ArrivalInference::Binding> Arrival::bindingsOf(
    const Object& closure, const std::vector<ValueType>& parts) const {
  const std::vector<Variable>& captures = program_.functions[closure.origin].captures;
  std::vector<ArrivalInference::Binding> bindings;
  for (std::size_t slot = 0; slot < parts.size(); ++slot) {
    if (parts[slot] != nullptr) bindings.push_back({captures[slot].name, parts[slot]});
  }
  return bindings;
}

void Arrival::account(std::size_t bytes) {
  // Garbage may fill the heap up to its limit just now, so the types are held against it alone.
  if (charged_ + bytes > heap_.limit()) throw std::bad_alloc();
  heap_.charge(bytes);
  charged_ += bytes;
}

}  // namespace dsec::runtime
