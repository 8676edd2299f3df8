#include "core/security/name_types.h"

#include "core/security/instantiate.h"

namespace dsec {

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

NameTypes::NameTypes(Analysis& analysis, std::size_t member, const Analysis::FreeNames* free)
    : analysis_(analysis),
      types_(analysis.types),
      typing_(analysis.group[member]),
      decl_(typing_.decl()),
      details_(analysis.options.keepsDetails ? &analysis.members[member].details : nullptr),
      free_(free),
      bindings_(decl_.patterns.size()) {
  if (details_ != nullptr) details_->patterns.assign(decl_.patterns.size(), kNone);
}

void NameTypes::bind(PatternId id, TypeId type, ExprId value) {
  const Pattern& pattern = decl_.patterns[id];
  if (pattern.kind == Pattern::Kind::Annotated) {
    const TypeId written = types_.written(typing_, pattern.type, false);
    types_.convert(type, written, analysis_.solver.siteIfTracing(typing_.firstSite + value));
    type = written;
  }
  bindings_[id] = {type, types_.scope().id};
  if (details_ != nullptr) details_->patterns[id] = type;
  const auto parts = decl_.linked(pattern.parts);
  for (std::uint32_t index = 0; index < parts.size(); ++index) {
    const bool isWhole = pattern.kind == Pattern::Kind::Annotated ||
                         (pattern.kind == Pattern::Kind::Cons && index == 1);
    const std::uint32_t place = pattern.kind == Pattern::Kind::Tuple ? index : 0;
    bind(parts[index], isWhole ? type : types_.part(type, place), value);
  }
}

void NameTypes::collectNames(PatternId pattern, std::vector<PatternId>& names) const {
  if (decl_.patterns[pattern].kind == Pattern::Kind::Name) names.push_back(pattern);
  for (const PatternId part : decl_.linked(decl_.patterns[pattern].parts))
    collectNames(part, names);
}

void NameTypes::generalise(PatternId pattern, const std::function<void()>& bindValue) {
  if (types_.shapes().isPlain(typing_.patterns[pattern])) return bindValue();
  types_.enterScope();
  bindValue();
  std::vector<PatternId> names;
  collectNames(pattern, names);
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

TypeId NameTypes::instantiateAt(ExprId name, const EffectScheme& scheme, bool isLocal) {
  const TypeId type = instantiate(
      types_,
      {scheme, typing_.exprs[name], typing_.instanceOf(name), typing_.firstSite + name, isLocal},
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
