#include "core/types/pattern_inference.h"

#include <stdexcept>
#include <utility>

#include "core/text/utf8.h"
#include "core/types/exhaustive.h"

namespace dsec {

PatternInference::PatternInference(Typing& typing, Shapes& shapes, ErrorLog& log,
                                   FieldChooser& fields, bool isFragment)
    : typing_(typing),
      decl_(typing.decl()),
      shapes_(shapes),
      log_(log),
      fields_(fields),
      isFragment_(isFragment) {}

ShapeId PatternInference::written(TypeExprId id) {
  if (id == kNone) return shapes_.variable();
  const TypeExpr& type = decl_.types[id];
  std::vector<ShapeId> parts;
  for (const TypeExprId part : decl_.linked(type.parts)) parts.push_back(written(part));
  ShapeId& shape = typing_.written[id];
  switch (type.kind) {
    case TypeExpr::Kind::Error: return shape = shapes_.variable();
    case TypeExpr::Kind::Unit: return shape = Shapes::kUnit;
    case TypeExpr::Kind::Bool: return shape = Shapes::kBool;
    case TypeExpr::Kind::Int: return shape = Shapes::kInt;
    case TypeExpr::Kind::String: return shape = Shapes::kString;
    case TypeExpr::Kind::Tuple: return shape = shapes_.tuple(parts);
    case TypeExpr::Kind::List: return shape = shapes_.list(parts[0]);
    case TypeExpr::Kind::Arrow: return shape = shapes_.arrow(parts[0], parts[1]);
    case TypeExpr::Kind::Ref:
      return shape = shapes_.ref(parts[0], shapes_.cellLevel(typing_.names->level(type.level)));
    case TypeExpr::Kind::Variable: return shape = writtenVariable(type.span);
    case TypeExpr::Kind::Named: return shape = writtenName(type, parts);
  }
  throw std::logic_error("not a kind of type");
}

ShapeId PatternInference::writtenVariable(Span span) {
  const auto [place, isNew] = writtenVariables_.try_emplace(decl_.textOf(span), kNone);
  if (!isNew) return place->second;
  if (decl_.kind == DeclKind::Var && !isFragment_ && writtenVariables_.size() == 1) {
    log_.report(span, TypeError::VariableInVar{});
  }
  return place->second = shapes_.outermostVariable();
}

ShapeId PatternInference::writtenName(const TypeExpr& type, const std::vector<ShapeId>& arguments) {
  const Meaning* named = typing_.names->meaningOf(type.use);
  if (named == nullptr) return shapes_.variable();
  if (named->parameterCount != type.parts.count) {
    log_.report(type.span,
                TypeError::WrongArgumentCount{type.use, named->parameterCount, type.parts.count});
    return shapes_.variable();
  }
  return shapes_.written(*named->written, [&](std::uint32_t index) { return arguments[index]; });
}

ShapeId PatternInference::variantOf(UseId use) {
  const Meaning* meaning = typing_.names->meaningOf(use);
  if (meaning != nullptr && meaning->kind == DeclKind::Type) {
    typing_.members[use] = meaning->members[0];
    return shapes_.instanceOf(*meaning->members[0].definition);
  }
  if (meaning != nullptr || typing_.names->peerOf(use) != kNone) {
    log_.report(decl_.uses[use].span, TypeError::NotAConstructor{});
  }
  return kNone;
}

bool PatternInference::bind(PatternId id, ShapeId value) {
  const Pattern& pattern = decl_.patterns[id];
  typing_.patterns[id] = value;
  std::vector<ShapeId> inner;
  ShapeId own = value;
  switch (pattern.kind) {
    case Pattern::Kind::Name:
      if (startsWithCapital(decl_.textOf(pattern.span))) capitalised_.push_back(id);
      return true;
    case Pattern::Kind::Error:
    case Pattern::Kind::Wildcard: return true;
    case Pattern::Kind::Constructor: return bindConstructor(pattern, value);
    case Pattern::Kind::Record: return bindRecord(pattern, value);
    case Pattern::Kind::Unit: own = Shapes::kUnit; break;
    case Pattern::Kind::Bool: own = Shapes::kBool; break;
    case Pattern::Kind::Int: own = Shapes::kInt; break;
    case Pattern::Kind::String: own = Shapes::kString; break;
    case Pattern::Kind::Annotated: inner = {own = written(pattern.type)}; break;
    case Pattern::Kind::Tuple:
      while (inner.size() < pattern.parts.count) inner.push_back(shapes_.variable());
      own = shapes_.tuple(inner);
      break;
    case Pattern::Kind::List:
    case Pattern::Kind::Cons:
      own = shapes_.list(shapes_.variable());
      inner.assign(pattern.parts.count, shapes_.part(own, 0));
      if (pattern.kind == Pattern::Kind::Cons) inner[1] = own;
      break;
  }
  const bool fits = log_.agree({pattern.span, kNone, kNone, own, value, Need::Pattern});
  return bindParts(pattern, inner) && fits;
}

/// A part that has no value matches an unknown.
bool PatternInference::bindParts(const Pattern& pattern, const std::vector<ShapeId>& values) {
  const auto parts = decl_.linked(pattern.parts);
  bool fits = true;
  for (std::size_t index = 0; index < parts.size(); ++index) {
    fits &= bind(parts[index], index < values.size() ? values[index] : shapes_.variable());
  }
  return fits;
}

bool PatternInference::bindConstructor(const Pattern& pattern, ShapeId value) {
  const ShapeId variant = variantOf(pattern.use);
  if (variant == kNone) return bindParts(pattern, {});
  const MemberRef constructor = typing_.members[pattern.use];
  const bool fits = log_.agree({pattern.span, kNone, kNone, variant, value, Need::Pattern});
  const ShapeId payload = shapes_.memberOf(variant, constructor.index);
  if ((payload == kNone) == (pattern.parts.count == 0))
    return bindParts(pattern, {payload}) && fits;
  log_.report(decl_.uses[pattern.use].span, TypeError::WrongPayload{constructor});
  bindParts(pattern, {});
  return false;
}

bool PatternInference::bindRecord(const Pattern& pattern, ShapeId value) {
  const auto fields = decl_.linked(pattern.fields);
  const auto parts = decl_.linked(pattern.parts);
  const std::size_t errors = typing_.errors.size();
  const std::vector<ShapeId> values = fields_.shapesOf(
      {FieldMention::Form::Part, pattern.span, kNone, value, {fields.begin(), fields.end()}});
  bool fits = typing_.errors.size() == errors;
  for (std::size_t index = 0; index < parts.size(); ++index) {
    // In `{Owner}` the capital is the field's, and no sign of a constructor.
    if (decl_.patterns[parts[index]].span == decl_.uses[fields[index]].span) {
      typing_.patterns[parts[index]] = values[index];
    } else {
      fits &= bind(parts[index], values[index]);
    }
  }
  return fits;
}

void PatternInference::bindAlone(PatternId pattern, ShapeId value) {
  if (bind(pattern, value) && decl_.patterns[pattern].kind != Pattern::Kind::Name) {
    mustBeComplete_.push_back({{pattern}, decl_.patterns[pattern].span});
  }
}

void PatternInference::bindArms(ExprId match, ShapeId subject) {
  const auto parts = decl_.children(match);
  Cases cases{.span = decl_.exprs[match].head, .match = match};
  bool fits = true;
  for (const ExprId arm : parts.subspan(1)) {
    const std::size_t errors = typing_.errors.size();
    if (bind(cases.patterns.emplace_back(decl_.exprs[arm].pattern), subject)) continue;
    if (fits && shapes_.kind(subject) == ShapeKind::Ref && typing_.errors.size() > errors) {
      auto* mismatch = std::get_if<TypeError::Mismatch>(&typing_.errors[errors].what);
      if (mismatch != nullptr) mismatch->unreadSubject = parts[0];
    }
    fits = false;
    subject = shapes_.variable();
  }
  if (fits) mustBeComplete_.push_back(std::move(cases));
}

std::vector<ShapeId> PatternInference::shapesIn(PatternId pattern) const {
  std::vector<std::uint32_t> found{pattern};
  for (std::size_t next = 0; next < found.size(); ++next) {
    const auto parts = decl_.linked(decl_.patterns[found[next]].parts);
    found[next] = typing_.patterns[found[next]];
    found.insert(found.end(), parts.begin(), parts.end());
  }
  return found;
}

void PatternInference::finish() {
  for (const PatternId name : capitalised_) {
    const TypeDefinition* type = shapes_.definitionOf(typing_.patterns[name]);
    if (type == nullptr || type->isRecord) continue;
    log_.report(decl_.patterns[name].span, TypeError::NoSuchConstructor{name, type});
  }
  if (decl_.broken) return;
  Budget budget(decl_.patterns.size(), "match");
  for (const Cases& cases : mustBeComplete_) {
    std::vector<std::string> missing = missingPatterns(typing_, cases.patterns, budget);
    if (missing.empty()) continue;
    log_.report(cases.span, TypeError::MissingCases{cases.match, std::move(missing)});
  }
}

}  // namespace dsec
