#pragma once

#include <map>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "core/admission/admission.h"
#include "core/runtime/bytecode.h"

namespace dsec::runtime {

/// The `dynamic` mechanism: it types the values that arriving code brings along, and then infers
/// the effect of that code.
class ValueTypes {
 public:
  ValueTypes(const Workspace& workspace, const ir::Program& program, const Bytecode& bytecode,
             Annotations& annotations, Heap& heap)
      : workspace_(workspace),
        inference_(workspace),
        program_(program),
        bytecode_(bytecode),
        annotations_(annotations),
        heap_(heap) {}

  /// `body` is the closure of a Spawn. Throws `std::length_error` as the inference does, and
  /// `std::bad_alloc` if the types would pass the heap's limit.
  Declassification effectOf(const Object& body);
  /// Types are remembered by address, so this must be called whenever objects are freed.
  void forget();

 private:
  [[nodiscard]] const TypeDefinition& definitionOf(const Object& object) const;
  [[nodiscard]] std::vector<const Object*> partsOf(const Object& object) const;
  void typeParts(const Object& whole);
  ValueType infer(const Object& object);
  ValueType typeOfCell(const Object& cell);
  [[nodiscard]] ValueType combine(const Object& object, const std::vector<ValueType>& parts) const;
  [[nodiscard]] std::vector<ValueType> typesOfParts(const Object& object) const;
  [[nodiscard]] std::vector<ArrivalInference::Binding> bindingsOf(
      const Object& closure, const std::vector<ValueType>& parts) const;
  void account(std::size_t bytes);

  const Workspace& workspace_;
  ArrivalInference inference_;
  const ir::Program& program_;
  const Bytecode& bytecode_;
  Annotations& annotations_;
  Heap& heap_;
  /// A value's type never changes: only cells do, and they count by how they were created.
  std::unordered_map<const Object*, ValueType> types_;
  /// Objects of one kind and origin, with parts of the same types, share theirs.
  std::map<std::tuple<Object::Kind, std::uint32_t, std::vector<ValueType>>, ValueType> shapes_;
  std::size_t charged_ = 0;
};

}  // namespace dsec::runtime
