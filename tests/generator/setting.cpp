#include "tests/generator/setting.h"

#include <algorithm>

namespace dsec::test {

Setting::Setting(Choices& choices, const GeneratorOptions& options)
    : choices_(choices),
      firstOrder_(options.firstOrder),
      wide_(choices.percent(30)),
      dataWeight_(choices.bias({1, 1, 1, 12})),
      functionWeight_(choices.bias({5, 25, 60})),
      secretPositionPercent_(choices.bias({5, 20, 60})),
      declaredWeight_(choices.bias({3, 25, 70})) {
  if (!options.firstOrder && !options.releasedSyntax) declareTypes();
}

void Setting::declareTypes() {
  actionBound_ = bound();
  const std::string cellLevel = level();
  declared_ = genericTypes(cellLevel, bound());
  const auto member = [&] { return bounded(type()); };
  declared_.push_back({"entry", 0, true, {{"front", member()}, {"back", member()}}});
  declared_.push_back({"message", 0, false, {{"Quit"}, {"Tell", member()}, {"Ask", member()}}});
}

std::vector<SpareDeclaration> Setting::typeDeclarations() const {
  if (declared_.empty()) return {};
  SketchType action = SketchType::arrow({}, {});
  action.label = actionBound_;
  std::vector<SpareDeclaration> spare{{{"flag"}, "type flag = bool\n"},
                                      {{"action"}, "type action = " + action.text() + "\n"},
                                      {{"several"}, "type 'a several = 'a list\n"}};
  for (const DeclaredType& type : declared_) spare.push_back(type.declaration());
  return spare;
}

DeclaredType Setting::definitionOf(const SketchType& type) const {
  const auto isNamed = [&](const DeclaredType& each) { return each.name == type.label; };
  return std::find_if(declared_.begin(), declared_.end(), isNamed)->with(type.parts);
}

bool Setting::holds(const SketchType& type, const std::vector<SketchType::Kind>& kinds) const {
  if (std::find(kinds.begin(), kinds.end(), type.kind) != kinds.end()) return true;
  std::vector<SketchType> inner = type.parts;
  if (type.is(SketchType::Kind::Declared)) {
    const DeclaredType definition = definitionOf(type);
    for (const DeclaredType::Member& member : definition.members) {
      if (member.type && !definition.isRecursive) inner.push_back(*member.type);
    }
  }
  return std::any_of(inner.begin(), inner.end(),
                     [&](const SketchType& each) { return holds(each, kinds); });
}

std::string Setting::declarations() const {
  std::string text = wide_ ? "principal a, b, c\n" : "principal a\n";
  text +=
      "level High = {a}\n"
      "policy Release = {a < public}\n"
      "domain lax allows Release\n"
      "domain strict allows {}\n";
  if (wide_) {
    text +=
        "domain near allows {a < b}\n"
        "domain far allows {b < c} + {c < public}\n"
        "domain foreign\n";
  }
  return text;
}

std::string Setting::level() {
  if (!wide_) return choices_.among<std::string>({"public", "High"});
  return choices_.among<std::string>({"public", "High", "public", "b", "c", "{a, b}", "{}"});
}

std::string Setting::policy() {
  if (!wide_) return choices_.percent(8) ? "{}" : "Release";
  return choices_.among<std::string>({"Release", "{a < b}", "{a < b}", "{b < c}", "{a < c}",
                                      "{b < public}", "{a < c, b < c}", "Release + {b < a}",
                                      "all"});
}

std::string Setting::place() {
  std::string text =
      wide_ ? choices_.among<std::string>({"lax", "strict", "lax", "near", "far", "foreign"})
            : (choices_.percent(35) ? "strict" : "lax");
  if (choices_.percent(secretPositionPercent_)) text += " @ " + (wide_ ? level() : "High");
  return text;
}

SketchType Setting::type(int depth) {
  using Kind = SketchType::Kind;
  const unsigned rich = firstOrder_ ? 0 : 1;
  const unsigned nested = depth > 0 ? 1 : 0;
  const auto kind = static_cast<Kind>(choices_.weighted(
      {30, 50, rich * dataWeight_, rich * ((dataWeight_ + 2) / 3), rich * nested * 18,
       rich * nested * 9, nested * 12, rich * nested * functionWeight_,
       declared_.empty() ? 0 : nested * declaredWeight_}));
  switch (kind) {
    case Kind::Pair: return {kind, {type(depth - 1), type(depth - 1)}};
    case Kind::List: return {kind, {choices_.percent(30) ? functionType(0) : type(0)}};
    case Kind::Arrow: return functionType(depth);
    case Kind::Declared: return declaredType(depth);
    case Kind::Ref: {
      const bool holdsFunction = !firstOrder_ && choices_.percent(functionWeight_);
      const SketchType content = holdsFunction ? functionType(0) : SketchType::boolean();
      return SketchType::ref(content, level());
    }
    default: return {kind};
  }
}

SketchType Setting::functionType(int depth) {
  const SketchType from = choices_.percent(40) ? type(depth - 1) : SketchType{};
  return SketchType::arrow(from, choices_.percent(40) ? type(depth) : SketchType{});
}

SketchType Setting::declaredType(int depth) {
  const DeclaredType& definition = declared_[choices_.below(declared_.size())];
  SketchType whole = SketchType::declared(definition.name);
  while (whole.parts.size() < definition.parameters) {
    whole.parts.push_back(choices_.percent(20) ? type(depth) : type(depth - 1));
  }
  return whole;
}

SketchType Setting::bounded(SketchType type) {
  for (SketchType& part : type.parts) part = bounded(part);
  if (type.is(SketchType::Kind::Arrow)) type.label = bound();
  type.alias.clear();
  if (declared_.empty() || !choices_.percent(15)) return type;
  if (type.is(SketchType::Kind::Bool)) type.alias = "flag";
  if (type.is(SketchType::Kind::List)) type.alias = "(" + type.parts[0].text() + ") several";
  if (type.fits(SketchType::arrow({}, {}))) type.alias = "action";
  return type;
}

std::string Setting::bound() {
  std::string items;
  const auto add = [&](const std::string& item) { items += (items.empty() ? "" : ", ") + item; };
  if (choices_.percent(45)) add("reads " + level());
  if (choices_.percent(70)) add("writes " + level());
  if (choices_.percent(35)) add("termination " + level());
  if (choices_.percent(35)) add("position " + level());
  if (choices_.percent(12)) add("requires " + policy());
  if (choices_.percent(35)) add("declares " + policy());
  return items;
}

}  // namespace dsec::test
