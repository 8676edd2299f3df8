#include "core/verify/semantics/admission.h"

#include <stdexcept>

#include "core/query/inspection.h"

namespace dsec::verify {

Gate::Gate(Program& program, FileId root)
    : program_(program), mechanism_(program.mechanism), inference_(program.workspace) {
  if (mechanism_ != Mechanism::Static) {
    annotations_ = std::make_unique<Annotations>(program.workspace, root);
  }
}

bool Gate::admits(const Code& spawn, Annotations::Context context, std::span<const Term> values) {
  if (mechanism_ == Mechanism::Static) return true;
  try {
    const Declassification effect =
        mechanism_ == Mechanism::Annotated
            ? annotations_->spawnEffect(spawn.decl, spawn.expr, context)
            : inference_.effectOf(spawn.decl, spawn.expr, bindings(spawn, values));
    const PolicyId allows = program_.domains[spawn.target].allows;
    return program_.workspace.lattice().lacking(allows, effect) == kNoPolicy;
  } catch (const std::length_error&) {
    return false;
  }
}

bool Gate::blocksFromStart(const Program::Thread& thread) const {
  const Program::Domain& domain = program_.domains[thread.domain];
  if (mechanism_ == Mechanism::Static || domain.isKnown) return false;
  const std::optional<Behaviour> behaviour =
      Inspection(program_.workspace, thread.decl).declarationBehaviour();
  return behaviour &&
         program_.workspace.lattice().lacking(domain.allows, behaviour->declares) != kNoPolicy;
}

std::vector<ArrivalInference::Binding> Gate::bindings(const Code& code,
                                                      std::span<const Term> values) {
  std::vector<ArrivalInference::Binding> bound;
  for (std::size_t index = 0; index < values.size(); ++index) {
    bound.push_back({code.free[index], typeOf(values[index])});
  }
  return bound;
}

ValueType Gate::typeOf(Term value) {
  if (const auto known = types_.find(value); known != types_.end()) return known->second;
  ValueType type = inferType(value);
  types_[value] = type;
  return type;
}

ValueType Gate::inferType(Term value) {
  const Terms& terms = program_.terms;
  switch (terms.tag(value)) {
    case Tag::Var: return inference_.ofVar(Symbol{program_.vars[terms.datum(value, 0)].decl});
    case Tag::Cell: {
      const Term origin = terms.parts(value)[1];
      if (origin == Terms::kNil) return nullptr;
      const Code& ref = program_.code[terms.datum(origin, 0)];
      return annotations_->cellType(ref.decl, ref.expr, terms.datum(origin, 1));
    }
    case Tag::Closure: {
      const Code& fun = program_.code[terms.datum(value, 0)];
      // Under this mechanism, made-up functions declare nothing.
      if (fun.expr == kNone) return nullptr;
      return inference_.ofClosure(fun.decl, fun.expr, bindings(fun, terms.parts(value)), fun.name);
    }
    case Tag::Tuple:
    case Tag::Cons: {
      std::vector<ValueType> elements;
      for (Term rest = value; rest != Terms::kNil; rest = terms.parts(rest)[1]) {
        elements.push_back(typeOf(terms.parts(rest)[0]));
      }
      return terms.tag(value) == Tag::Tuple ? inference_.ofTuple(elements)
                                            : inference_.ofList(elements);
    }
    default: return nullptr;
  }
}

}  // namespace dsec::verify
