#include "core/query/part_namer.h"

#include <string>
#include <utility>

#include "core/security/environment.h"

namespace dsec {

PartNamer::PartNamer(const Paths& paths, const Shapes& shapes, const Typing& typing)
    : paths_(paths), decl_(typing.decl()) {
  const std::vector<Label> labels = labelsOfNames(decl_);
  for (PatternId id = 0; id < labels.size(); ++id) {
    if (labels[id].kind() != Label::Kind::Captured) continue;
    named_[labels[id].bits()] = {PartStep::Kind::Captured, 0,
                                 std::string(decl_.textOf(decl_.patterns[id].span))};
  }
  for (const ShapeId shape : typing.exprs) learnTypesIn(shapes, shape);
  for (const ShapeId shape : typing.patterns) learnTypesIn(shapes, shape);
}

void PartNamer::learnTypesIn(const Shapes& shapes, ShapeId root) {
  for (std::vector<ShapeId> pending{root}; !pending.empty();) {
    const ShapeId shape = pending.back();
    pending.pop_back();
    if (shape == kNone || !seenShapes_.insert(shapes.find(shape)).second) continue;
    if (const TypeDefinition* definition = shapes.definitionOf(shape)) learn(*definition);
    for (std::uint32_t index = 0; index < shapes.partCount(shape); ++index) {
      pending.push_back(shapes.part(shape, index));
    }
  }
}

void PartNamer::learn(const TypeDefinition& definition) {
  std::vector<const WrittenType*> pending;
  std::set<const WrittenType*> seen;
  const auto enter = [&](const TypeDefinition* type) {
    if (type == nullptr || !seenTypes_.insert(type).second) return;
    for (const TypeDefinition::Member& member : type->members) {
      named_[Label::member(member.name).bits()] = {
          type->isRecord ? PartStep::Kind::Field : PartStep::Kind::Payload, 0, member.name};
      if (member.type) pending.push_back(member.type.get());
    }
  };
  for (enter(&definition); !pending.empty();) {
    const WrittenType* type = pending.back();
    pending.pop_back();
    if (!seen.insert(type).second) continue;
    enter(type->definition);
    for (const WrittenTypePtr& part : type->parts) pending.push_back(part.get());
  }
}

std::optional<ValuePart> PartNamer::partAt(PathId path) const {
  return partAt(paths_.labelsOf(path));
}

std::optional<ValuePart> PartNamer::partAt(std::span<const Label> labels) const {
  ValuePart part;
  for (const Label label : labels) {
    const auto named = named_.find(label.bits());
    switch (label.kind()) {
      case Label::Kind::Component:
        part.push_back({PartStep::Kind::Component, label.index()});
        break;
      case Label::Kind::Element: part.push_back({PartStep::Kind::Element}); break;
      case Label::Kind::Member:
        if (named == named_.end()) return part;
        part.push_back(named->second);
        break;
      case Label::Kind::Captured:
        part.push_back(named == named_.end() ? PartStep{PartStep::Kind::Captured} : named->second);
        return part;
      case Label::Kind::Code: return std::nullopt;
    }
  }
  return part;
}

PatternId PartNamer::patternFor(PatternId whole, Label label) const {
  const Pattern& pattern = decl_.patterns[whole];
  const auto parts = decl_.linked(pattern.parts);
  const auto isNamed = [&](UseId use) { return Label::member(decl_.nameOf(use)) == label; };
  if (pattern.kind == Pattern::Kind::Tuple && label.kind() == Label::Kind::Component) {
    return label.index() < parts.size() ? parts[label.index()] : kNone;
  }
  if (pattern.kind == Pattern::Kind::Constructor && isNamed(pattern.use) && !parts.empty()) {
    return parts[0];
  }
  const auto fields = decl_.linked(pattern.fields);
  for (std::size_t index = 0; index < fields.size(); ++index) {
    if (isNamed(fields[index])) return parts[index];
  }
  return kNone;
}

std::optional<ParameterPart> PartNamer::parameterAt(PatternId pattern, PathId path) const {
  const std::vector<Label> labels = paths_.labelsOf(path);
  std::span<const Label> rest = labels;
  while (true) {
    while (decl_.patterns[pattern].kind == Pattern::Kind::Annotated) {
      pattern = decl_.linked(decl_.patterns[pattern].parts)[0];
    }
    const PatternId inner = rest.empty() ? kNone : patternFor(pattern, rest[0]);
    if (inner == kNone) break;
    pattern = inner;
    rest = rest.subspan(1);
  }
  std::optional<ValuePart> part = partAt(rest);
  if (!part) return std::nullopt;
  return ParameterPart{pattern, std::move(*part)};
}

}  // namespace dsec
