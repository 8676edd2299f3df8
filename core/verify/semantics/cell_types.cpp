#include "core/verify/semantics/cell_types.h"

#include <algorithm>
#include <stdexcept>

#include "core/database/typed_group.h"

namespace dsec::verify {
namespace {

/// A value or a type can be far larger than the memory that it takes, since its parts are shared.
constexpr std::size_t kMaxTypeParts = 4096;
constexpr std::size_t kMaxDeclaredTypes = 4096;

bool lacksAny(const std::vector<Term>& terms) {
  return std::find(terms.begin(), terms.end(), kNone) != terms.end();
}

}  // namespace

CellTypes::CellTypes(Program& program)
    : program_(program),
      terms_(program.terms),
      madeUp_(program),
      writtenTypes_(program.code.vars.size()),
      varTypes_(program.code.vars.size(), kNone) {
  for (const ir::Program::Record& record : program.code.records) {
    typeOfRecord_.push_back(declare(record.type, typeOfRecord_.size()));
  }
  for (const ir::Program::Constructor& constructor : program.code.constructors) {
    typeOfConstructor_.push_back(declare(constructor.type, typeOfConstructor_.size()));
  }
}

CellTypes::~CellTypes() = default;

std::uint32_t CellTypes::declare(DeclRef decl, std::uint32_t first) {
  const TypeDefinition* definition = program_.workspace.definitionOf(decl);
  const auto [entry, isNew] = numbers_.try_emplace(definition, declared_.size());
  if (isNew) declared_.push_back({definition, decl, first});
  return entry->second;
}

Term CellTypes::contentOf(Term cell) {
  if (terms_.tag(cell) == Tag::Cell) return terms_.parts(cell)[0];
  const std::uint32_t var = terms_.datum(cell, 0);
  if (varTypes_[var] == kNone) {
    varTypes_[var] = fromWritten(writtenTypeOf(var), {}, program_.code.vars[var].decl);
  }
  return varTypes_[var];
}

Term CellTypes::ofNewCell(ir::NodeId ref, Term content) {
  const Term inferred = inferredAt(ref);
  std::size_t parts = 0;
  return inferred != kNone ? inferred : fromValue(content, parts);
}

// kNone if the type of the content is polymorphic or has an arrow.
Term CellTypes::inferredAt(ir::NodeId ref) {
  if (const auto known = inferred_.find(ref); known != inferred_.end()) return known->second;
  const ir::Node& node = program_.code[ref];
  const TypedGroup& group = typedGroupOf(node.decl);
  const ShapeId cell = group.typings[group.indexOf(node.decl.decl)].exprs[node.expr];
  std::size_t parts = 0;
  return inferred_[ref] = fromInferred(group, group.shapes->part(cell, 0), parts);
}

bool CellTypes::mayHoldFunction(Term type) const {
  const Tag tag = terms_.tag(type);
  const std::span<const Term> parts = terms_.parts(type);
  return tag == Tag::Samples || (tag == Tag::Declared && definitionOf(type).holdsFunction) ||
         std::any_of(parts.begin(), parts.end(), [&](Term part) { return mayHoldFunction(part); });
}

bool CellTypes::mayAnyCellHoldFunction() {
  for (std::uint32_t var = 0; var < varTypes_.size(); ++var) {
    if (mayHoldFunction(contentOf(terms_.make(Tag::Var, {var})))) return true;
  }
  for (std::uint32_t id = 0; id < program_.code.nodes.size(); ++id) {
    if (program_.code[id].form != ir::Form::Ref) continue;
    const Term type = inferredAt(id);
    if (type == kNone || mayHoldFunction(type)) return true;
  }
  return false;
}

const TypedGroup& CellTypes::typedGroupOf(DeclRef decl) {
  std::unique_ptr<TypedGroup>& group = groups_[decl];
  if (!group) group = std::make_unique<TypedGroup>(program_.workspace.database(), decl);
  return *group;
}

const WrittenType& CellTypes::writtenTypeOf(std::uint32_t var) {
  if (!writtenTypes_[var]) {
    const DeclRef decl = program_.code.vars[var].decl;
    const TypedGroup group(program_.workspace.database(), decl);
    writtenTypes_[var] =
        group.names[group.indexOf(decl.decl)].type(program_.workspace.decl(decl).type);
  }
  return *writtenTypes_[var];
}

// `home` is the declaration that has the text of the type.
Term CellTypes::fromWritten(const WrittenType& type, std::span<const Term> arguments,
                            DeclRef home) {
  std::vector<Term> parts;
  for (const WrittenTypePtr& part : type.parts)
    parts.push_back(fromWritten(*part, arguments, home));
  switch (type.kind) {
    case ShapeKind::Unit: return Terms::kUnit;
    case ShapeKind::Bool: return Terms::kFalse;
    case ShapeKind::Int: return terms_.integer(0);
    case ShapeKind::String: return terms_.string("");
    case ShapeKind::Variable: return arguments[type.variable];
    case ShapeKind::Tuple: return terms_.make(Tag::Tuple, {}, parts);
    case ShapeKind::List: return terms_.make(Tag::ListOf, {}, parts);
    case ShapeKind::Named: return terms_.make(Tag::Declared, {numbers_.at(type.definition)}, parts);
    case ShapeKind::Ref: {
      const Term cell = cellHolding(parts[0], type.level);
      return cell != kNone ? cell : terms_.make(Tag::Samples);
    }
    case ShapeKind::Arrow: {
      const std::array results = {exampleOf(parts[1], false), exampleOf(parts[1], true)};
      if (results[0] == kNone || results[1] == kNone) return terms_.make(Tag::Samples);
      return terms_.make(Tag::Samples, {},
                         madeUp_.within(type.bound.value_or(Bound()), results, scalarVars(), home));
    }
  }
  throw std::logic_error("a type of no known kind");
}

// kNone unless the shape says all about the type.
Term CellTypes::fromInferred(const TypedGroup& group, ShapeId shape, std::size_t& parts) {
  if (++parts > kMaxTypeParts) throw TooLargeToFollow();
  const Shapes& shapes = *group.shapes;
  std::vector<Term> inner;
  for (std::uint32_t index = 0; index < shapes.partCount(shape); ++index) {
    inner.push_back(fromInferred(group, shapes.part(shape, index), parts));
  }
  if (lacksAny(inner)) return kNone;
  switch (shapes.kind(shape)) {
    case ShapeKind::Unit: return Terms::kUnit;
    case ShapeKind::Bool: return Terms::kFalse;
    case ShapeKind::Int: return terms_.integer(0);
    case ShapeKind::String: return terms_.string("");
    case ShapeKind::Variable:
    case ShapeKind::Arrow: return kNone;
    case ShapeKind::Tuple: return terms_.make(Tag::Tuple, {}, inner);
    case ShapeKind::List: return terms_.make(Tag::ListOf, {}, inner);
    case ShapeKind::Named:
      return terms_.make(Tag::Declared, {numbers_.at(shapes.definitionOf(shape))}, inner);
    case ShapeKind::Ref: return cellHolding(inner[0], shapes.constantOf(shapes.levelOf(shape)));
  }
  throw std::logic_error("a shape of no known kind");
}

Term CellTypes::fromValue(Term value, std::size_t& parts) {
  if (++parts > kMaxTypeParts) throw TooLargeToFollow();
  const auto sample = [&] { return terms_.make(Tag::Samples, {}, {terms_.anonymous(value)}); };
  const auto declared = [&](const std::vector<std::uint32_t>& typeOf) {
    const std::uint32_t number = typeOf[terms_.datum(value, 0)];
    return declared_[number].definition->parameterCount == 0 ? terms_.make(Tag::Declared, {number})
                                                             : sample();
  };
  switch (terms_.valueKind(value)) {
    case ValueKind::Scalar:
      return terms_.tag(value) == Tag::String ? terms_.string("") : terms_.make(terms_.tag(value));
    case ValueKind::List:
      if (value == Terms::kNil) return sample();
      return terms_.make(Tag::ListOf, {}, {fromValue(terms_.parts(value)[0], parts)});
    case ValueKind::Tuple: {
      std::vector<Term> elements;
      for (const Term element : terms_.parts(value)) elements.push_back(fromValue(element, parts));
      return terms_.make(Tag::Tuple, {}, elements);
    }
    case ValueKind::Record: return declared(typeOfRecord_);
    case ValueKind::Variant: return declared(typeOfConstructor_);
    case ValueKind::Closure: return sample();
    case ValueKind::Var:
    case ValueKind::Cell: {
      const Term cell = cellHolding(contentOf(value), program_.levelOf(value));
      return cell != kNone ? cell : sample();
    }
  }
  throw std::logic_error("a value of no known kind");
}

// Only cells of a plain type can be made up, since their names must say their types.
Term CellTypes::cellHolding(Term content, LevelId level) {
  if (level == kNone || !isPlain(content)) return kNone;
  return terms_.make(Tag::Cell, {0, level}, {content, Terms::kNil});
}

bool CellTypes::isKnownInFull(Term type) const {
  const std::span<const Term> parts = terms_.parts(type);
  return terms_.tag(type) != Tag::Samples &&
         std::all_of(parts.begin(), parts.end(), [&](Term part) { return isKnownInFull(part); });
}

// The type with Nil for each part that some of its values would not show.
Term CellTypes::outlineOf(Term type) {
  const Tag tag = terms_.tag(type);
  const bool isGeneric = tag == Tag::Declared && !terms_.parts(type).empty();
  if (tag == Tag::ListOf || tag == Tag::Samples || isGeneric) return Terms::kNil;
  if (tag != Tag::Tuple) return type;
  if (const auto known = outlines_.find(type); known != outlines_.end()) return known->second;
  std::vector<Term> parts;
  for (const Term part : terms_.parts(type)) parts.push_back(outlineOf(part));
  return outlines_[type] = terms_.make(Tag::Tuple, {}, parts);
}

Term CellTypes::nameOf(Term cell) {
  if (terms_.tag(cell) == Tag::Var) return cell;
  return terms_.make(Tag::Cell, terms_.data(cell), {outlineOf(contentOf(cell)), Terms::kNil});
}

const TypeDefinition& CellTypes::definitionOf(Term declared) const {
  return *declared_[terms_.datum(declared, 0)].definition;
}

const std::vector<Term>& CellTypes::membersOf(Term declared) {
  if (const auto known = members_.find(declared); known != members_.end()) return known->second;
  if (members_.size() + examples_.size() > kMaxDeclaredTypes) throw TooLargeToFollow();
  const DeclaredType& type = declared_[terms_.datum(declared, 0)];
  std::vector<Term> members;
  for (const TypeDefinition::Member& member : type.definition->members) {
    members.push_back(member.type ? fromWritten(*member.type, terms_.parts(declared), type.decl)
                                  : kNone);
  }
  return members_.try_emplace(declared, std::move(members)).first->second;
}

Term CellTypes::record(Term declared, std::span<const Term> fields) {
  return terms_.make(Tag::Record, {declared_[terms_.datum(declared, 0)].first}, fields);
}

Term CellTypes::variant(Term declared, std::uint32_t member, Term payload) {
  return terms_.make(Tag::Construct, {declared_[terms_.datum(declared, 0)].first + member},
                     std::span(&payload, payload == kNone ? 0 : 1));
}

// One of two values of the type, which differ if it has two. kNone if none is known.
Term CellTypes::exampleOf(Term type, bool isSecond) {
  const Tag tag = terms_.tag(type);
  const std::span<const Term> parts = terms_.parts(type);
  if (tag == Tag::Bool) return Terms::boolean(isSecond);
  if (tag == Tag::Int) return terms_.integer(isSecond ? 1 : 0);
  if (tag == Tag::String) return terms_.string(isSecond ? "a" : "");
  if (tag == Tag::Samples) return parts.empty() ? kNone : isSecond ? parts.back() : parts.front();
  if (tag == Tag::Declared) return declaredExampleOf(type, isSecond);
  if (tag == Tag::ListOf) {
    const Term element = isSecond ? exampleOf(parts[0], true) : kNone;
    return element == kNone ? Terms::kNil : terms_.cons(element, Terms::kNil);
  }
  if (tag != Tag::Tuple) return type;
  std::vector<Term> elements;
  for (const Term part : parts) elements.push_back(exampleOf(part, isSecond));
  return lacksAny(elements) ? kNone : terms_.make(Tag::Tuple, {}, elements);
}

Term CellTypes::declaredExampleOf(Term type, bool isSecond) {
  // The entry is kNone while it is being found, which ends the recursion of a recursive type.
  const auto [entry, isNew] = examples_.try_emplace({type, isSecond}, kNone);
  if (!isNew) return entry->second;
  const std::vector<Term> members = membersOf(type);
  std::vector<Term> examples;
  for (const Term member : members) {
    examples.push_back(member == kNone ? kNone : exampleOf(member, isSecond));
  }
  if (definitionOf(type).isRecord) {
    return entry->second = lacksAny(examples) ? kNone : record(type, examples);
  }
  for (std::uint32_t member = 0; member < members.size(); ++member) {
    if (members[member] != kNone && examples[member] == kNone) continue;
    entry->second = variant(type, member, examples[member]);
    if (!isSecond) break;
  }
  return entry->second;
}

const std::vector<MadeUpFunctions::ScalarVar>& CellTypes::scalarVars() {
  if (!scalarVars_.empty()) return scalarVars_;
  for (const ShapeKind kind : {ShapeKind::Bool, ShapeKind::Int, ShapeKind::String}) {
    for (std::uint32_t var = 0; var < varTypes_.size(); ++var) {
      if (writtenTypeOf(var).kind != kind) continue;
      scalarVars_.push_back({var, exampleOf(contentOf(terms_.make(Tag::Var, {var})), true)});
    }
  }
  return scalarVars_;
}

}  // namespace dsec::verify
