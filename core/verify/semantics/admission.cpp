#include "core/verify/semantics/admission.h"

#include <stdexcept>

#include "core/query/inspection.h"

namespace dsec::verify {

bool Admission::admits(ir::NodeId spawn, const Scope& scope) {
  if (program_.mechanism == Mechanism::Static || isAdmittedByChecker_.value_or(false)) return true;
  if (program_.annotations == nullptr) return isAdmittedByChecker();
  const ir::Node& node = program_.code[spawn];
  try {
    const Declassification effect =
        program_.mechanism == Mechanism::Annotated
            ? program_.annotations->spawnEffect(node.decl, node.expr, scope.context)
            : inferEffect(spawn, scope);
    return program_.lattice().lacking(program_.allows[node.target], effect) == kNoPolicy;
  } catch (const std::length_error&) {
    return isAdmittedByChecker();
  }
}

// What a destination goes by when an effect is too large to infer.
bool Admission::isAdmittedByChecker() {
  if (!isAdmittedByChecker_) {
    isAdmittedByChecker_ = dsec::isAdmittedByChecker(program_.workspace, program_.root);
  }
  return *isAdmittedByChecker_;
}

bool Admission::blocksFromStart(const DeclaredThread& thread) {
  const bool checkerKnowsPolicy = program_.code.domains[thread.domain].allows.has_value();
  if (program_.mechanism == Mechanism::Static || checkerKnowsPolicy) return false;
  const std::optional<Behaviour> behaviour =
      Inspection(program_.workspace, thread.decl).declarationBehaviour();
  if (!behaviour) return !isAdmittedByChecker();
  return program_.lattice().lacking(program_.allows[thread.domain], behaviour->declares) !=
         kNoPolicy;
}

Declassification Admission::inferEffect(ir::NodeId spawn, const Scope& scope) {
  std::vector<ArrivalInference::Binding> free;
  for (const ir::Name name : program_.freeNames.in(spawn)) {
    free.push_back({name, typeOf(scope[name])});
  }
  return inference_.effectOf(program_.code[spawn].decl, program_.code[spawn].expr, free);
}

ValueType Admission::typeOf(Term value) {
  if (const auto known = types_.find(value); known != types_.end()) return known->second;
  ValueType type = inferType(value);
  types_[value] = type;
  return type;
}

std::vector<ValueType> Admission::typesOf(std::span<const Term> values) {
  std::vector<ValueType> types;
  for (const Term value : values) types.push_back(typeOf(value));
  return types;
}

// `values` are those of the members from `firstMember` on.
ValueType Admission::typeOfDeclared(DeclRef type, std::uint32_t firstMember,
                                    std::span<const Term> values) {
  std::vector<ArrivalInference::Member> members;
  for (const Term value : values) members.push_back({firstMember++, typeOf(value)});
  return inference_.ofDeclared(*program_.workspace.definitionOf(type), members);
}

ValueType Admission::inferType(Term value) {
  const Terms& terms = program_.terms;
  const ir::Program& code = program_.code;
  const std::span<const Term> parts = terms.parts(value);
  const std::uint32_t number = terms.datum(value, 0);
  switch (terms.valueKind(value)) {
    case ValueKind::Scalar: return nullptr;
    case ValueKind::Var: return inference_.ofVar(Symbol{code.vars[number].decl});
    case ValueKind::Cell: {
      const Term origin = parts[1];
      if (origin == Terms::kNil) return nullptr;
      const ir::Node& ref = code[terms.datum(origin, 0)];
      return program_.annotations->cellType(ref.decl, ref.expr, terms.datum(origin, 1));
    }
    case ValueKind::Closure: {
      const ir::Node& fun = code[number];
      // Under this mechanism, made-up functions declare nothing.
      if (fun.expr == kNone) return nullptr;
      std::vector<ArrivalInference::Binding> free;
      for (const ir::Name name : program_.freeNames.in(number)) {
        free.push_back({name, typeOf(parts[free.size()])});
      }
      return inference_.ofClosure(fun.decl, fun.expr, free, fun.name);
    }
    case ValueKind::Tuple: return inference_.ofTuple(typesOf(parts));
    case ValueKind::List:
      return value == Terms::kNil ? nullptr : inference_.ofList(typesOf(terms.elementsOf(value)));
    case ValueKind::Record: return typeOfDeclared(code.records[number].type, 0, parts);
    case ValueKind::Variant:
      return typeOfDeclared(code.constructors[number].type, code.constructors[number].index, parts);
  }
  throw std::logic_error("a value of no known kind");
}

}  // namespace dsec::verify
