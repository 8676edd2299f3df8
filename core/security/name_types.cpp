#include "core/security/name_types.h"

#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "core/security/instantiate.h"
#include "core/security/value_parts.h"

namespace dsec {
namespace {

bool needsNumbers(const EffectScheme& scheme) {
  return std::any_of(scheme.entries.begin(), scheme.entries.end(),
                     [](const auto& entry) { return entry.item.kind == Item::Kind::Feeds; });
}

}  // namespace

TypeId parameterType(EffectTypes& types, const Typing& typing, PatternId id) {
  const Pattern& pattern = typing.decl().patterns[id];
  if (pattern.kind == Pattern::Kind::Annotated) return types.written(typing, pattern.type, false);
  if (pattern.kind != Pattern::Kind::Tuple) return types.fresh(typing.patterns[id]);
  std::vector<TypeId> parts;
  for (const PatternId part : typing.decl().linked(pattern.parts)) {
    parts.push_back(parameterType(types, typing, part));
  }
  return types.data(parts);
}

TypeId recursiveType(EffectTypes& types, const Typing& typing, ExprId value) {
  const Expr& expr = typing.decl().exprs[value];
  if (expr.kind == ExprKind::Annotated) return types.written(typing, expr.type, false);
  if (expr.kind != ExprKind::Fun) return types.fresh(typing.exprs[value]);
  const TypeId parameter = parameterType(types, typing, expr.pattern);
  const TypeId result = recursiveType(types, typing, typing.decl().children(value)[0]);
  return types.arrow(parameter, result, types.solver().node());
}

NameTypes::NameTypes(Analysis& analysis, std::size_t member, Environment& environment,
                     const Analysis::FreeNames* free)
    : analysis_(analysis),
      types_(analysis.types),
      environment_(environment),
      typing_(analysis.group[member]),
      decl_(typing_.decl()),
      details_(analysis.options.keepsDetails ? &analysis.members[member].details : nullptr),
      free_(free),
      bindings_(decl_.patterns.size()) {
  if (details_ == nullptr) return;
  details_->exprs.assign(decl_.exprs.size(), kNone);
  details_->exprValues.resize(decl_.exprs.size());
  details_->patterns.assign(decl_.patterns.size(), kNone);
  details_->patternValues.resize(decl_.patterns.size());
}

void NameTypes::record(PatternId id, TypeId type, Reads reads) {
  bindings_[id] = {type, types_.scope().id};
  if (details_ == nullptr) return;
  details_->patterns[id] = type;
  details_->patternValues[id] = {reads, function};
}

void NameTypes::bindFunction(PatternId name, TypeId type, std::vector<PatternId> captured) {
  record(name, type, details_ == nullptr ? kNone : environment_.closureOf(captured));
  environment_.bindFunction(name, std::move(captured));
}

Reads NameTypes::bindMember(PatternId part, UseId use, TypeId type, Reads reads, ExprId value) {
  const MemberRef member = typing_.members[use];
  const ShapeId shape = typing_.patterns[part];
  if (member.definition == nullptr) return bind(part, types_.fresh(shape), kNone, value);
  return bind(part, types_.member(type, member, shape), memberOf(types_, reads, member), value);
}

Reads NameTypes::bind(PatternId id, TypeId type, Reads reads, ExprId value) {
  const Pattern& pattern = decl_.patterns[id];
  const auto parts = decl_.linked(pattern.parts);
  ReadSets& sets = analysis_.solver.sets();
  if (pattern.kind == Pattern::Kind::Annotated) {
    const TypeId written = types_.written(typing_, pattern.type, false);
    types_.convert(type, written, analysis_.solver.siteIfTracing(typing_.firstSite + value));
    type = written;
  }
  reads = fitted(types_, reads, typing_.patterns[id]);
  record(id, type, reads);
  Reads seen = kNone;
  const auto see = [&](Reads more) { seen = sets.unite(seen, more); };
  switch (pattern.kind) {
    case Pattern::Kind::Error:
    case Pattern::Kind::Wildcard:
    case Pattern::Kind::Unit: break;
    case Pattern::Kind::Name: environment_.bind(id, reads); break;
    case Pattern::Kind::Bool:
    case Pattern::Kind::Int:
    case Pattern::Kind::String: return reads;
    case Pattern::Kind::Annotated: return bind(parts[0], type, reads, value);
    case Pattern::Kind::Tuple:
      for (std::uint32_t index = 0; index < parts.size(); ++index) {
        see(bind(parts[index], types_.part(type, index),
                 sets.partOf(reads, Label::component(index)), value));
      }
      break;
    case Pattern::Kind::Cons: see(bind(parts[1], type, reads, value)); [[fallthrough]];
    case Pattern::Kind::List:
      see(sets.own(reads));
      for (const PatternId element : pattern.kind == Pattern::Kind::Cons ? parts.first(1) : parts) {
        see(bind(element, types_.part(type, 0), sets.partOf(reads, Label::element()), value));
      }
      break;
    case Pattern::Kind::Constructor:
      see(sets.own(reads));
      for (const PatternId payload : parts)
        see(bindMember(payload, pattern.use, type, reads, value));
      break;
    case Pattern::Kind::Record:
      for (std::uint32_t index = 0; index < parts.size(); ++index) {
        see(bindMember(parts[index], decl_.linked(pattern.fields)[index], type, reads, value));
      }
      break;
  }
  return seen;
}

void NameTypes::collectNames(PatternId pattern, std::vector<PatternId>& names) const {
  if (decl_.patterns[pattern].kind == Pattern::Kind::Name) names.push_back(pattern);
  for (const PatternId part : decl_.linked(decl_.patterns[pattern].parts))
    collectNames(part, names);
}

void NameTypes::generalise(PatternId pattern, const std::function<void()>& bindValue) {
  std::vector<PatternId> names;
  collectNames(pattern, names);
  // Under an unknown field or constructor, a name may have any type, whatever that of the whole.
  const auto isPlain = [&](PatternId id) { return types_.shapes().isPlain(typing_.patterns[id]); };
  if (isPlain(pattern) && std::all_of(names.begin(), names.end(), isPlain)) return bindValue();
  types_.enterScope();
  bindValue();
  std::vector<Outline> outlines;
  outlines.reserve(names.size());
  for (const PatternId name : names) {
    outlines.emplace_back(types_, bindings_[name].type, typing_.patterns[name]);
  }
  analysis_.solver.solve();
  for (std::size_t index = 0; index < names.size(); ++index) {
    schemes_.push_back(std::make_unique<EffectScheme>(outlines[index].localScheme(types_)));
    bindings_[names[index]].scheme = schemes_.back().get();
    if (details_ == nullptr) continue;
    details_->polymorphic.emplace(names[index], Analysis::Details::Polymorphic{
                                                    types_.scope().id, std::move(outlines[index])});
  }
  // What the value stores in outer cells, or brings to a bound, counts even if it is never used.
  const EffectScheme regardless = Outline(types_, kPlain, Shapes::kUnit).localScheme(types_);
  types_.leaveScope();
  instantiate(types_, {.scheme = regardless, .isLocal = true}, slots_);
}

std::uint32_t NameTypes::earlierUses(ExprId expr) {
  if (earlierUses_.empty()) {
    std::unordered_map<std::string_view, std::uint32_t> counts;
    for (const Expr& each : decl_.exprs) {
      const bool isName = each.kind == ExprKind::Local || each.kind == ExprKind::Global;
      earlierUses_.push_back(isName ? counts[decl_.textOf(each.span)]++ : 0);
    }
  }
  while (!decl_.children(expr).empty()) expr = decl_.children(expr)[0];
  return earlierUses_[expr];
}

TypeId NameTypes::instantiateAt(ExprId name, const EffectScheme& scheme, bool isLocal) {
  const TypeId type =
      instantiate(types_,
                  {scheme, typing_.exprs[name], typing_.instanceOf(name), typing_.firstSite + name,
                   isLocal, needsNumbers(scheme) ? earlierUses(name) : 0},
                  slots_);
  if (details_ != nullptr && scheme.hasInputs()) details_->instances.emplace(name, slots_);
  return type;
}

TypeId NameTypes::use(ExprId name) {
  if (types_.shapes().isPlain(typing_.exprs[name])) return kPlain;
  const Expr& expr = decl_.exprs[name];
  if (expr.kind == ExprKind::Global) {
    if (const std::uint32_t peer = typing_.names->peerOf(expr.use); peer != kNone) {
      return types_.typeFrom(0, analysis_.members[peer].type);
    }
    if (const Meaning* meaning = typing_.names->meaningOf(expr.use)) {
      return instantiateAt(name, meaning->scheme->effects, false);
    }
  } else if (const Binding binding = bindings_[expr.pattern]; binding.type != kNone) {
    return binding.scheme != nullptr ? instantiateAt(name, *binding.scheme, true)
                                     : types_.typeFrom(binding.scope, binding.type);
  } else if (free_ != nullptr && free_->contains(expr.pattern)) {
    return instantiateAt(name, *free_->at(expr.pattern), false);
  }
  return types_.fresh(typing_.exprs[name]);
}

}  // namespace dsec
