#include "tests/generator/expression_writer.h"

#include "tests/generator/helpers.h"

namespace dsec::test {
namespace {

using Kind = SketchType::Kind;
using Form = Phrase::Form;

SketchType basic(Kind kind) { return {kind, {}, ""}; }

}  // namespace

ExpressionWriter::ExpressionWriter(Choices& choices, Setting& setting,
                                   const GeneratorOptions& options)
    : choices_(choices),
      setting_(setting),
      firstOrder_(options.firstOrder),
      secretReadWeight_(choices.bias({4, 20, 60})),
      secretWriteWeight_(choices.bias({2, 6, 30})) {
  using Self = ExpressionWriter;
  alternatives_ = {
      {&Self::leaf, 3, true, false},         {&Self::read, 14, true, false},
      {&Self::write, 14, true, true},        {&Self::construct, 10, true, false},
      {&Self::operation, 4, false, false},   {&Self::sequence, 9, true, false},
      {&Self::conditional, 6, true, false},  {&Self::test, 3, true, false},
      {&Self::flow, 4, true, false},         {&Self::spawn, 4, true, true},
      {&Self::loop, 2, true, true},          {&Self::binding, 5, true, false},
      {&Self::localCell, 4, true, false},    {&Self::localFunction, 3, false, false},
      {&Self::recursion, 1, false, false},   {&Self::match, 2, false, false},
      {&Self::application, 3, false, false}, {&Self::callByName, 16, false, false},
      {&Self::callHelper, 4, false, false},  {&Self::annotation, 2, false, false},
  };
  // A program that dwells on a few constructs combines them in more ways than an even mix does.
  for (Alternative& alternative : alternatives_) alternative.weight *= choices.bias({1, 4, 4, 12});
}

Phrase ExpressionWriter::expression(const SketchType& type, int depth) {
  if (type.is(Kind::Ref) && type.label.empty()) {
    const ScopeEntry cell = pickCell(cellsHolding(type.parts.data()), 10, depth);
    return {cell.name, Form::Atom};
  }
  // A function's body is no shallower than the function, so the depth alone ends nothing.
  constexpr std::size_t kMostPicks = 1'500;
  if (choices_.position() > kMostPicks) depth = -2;
  std::vector<unsigned> weights;
  for (const Alternative& each : alternatives_) {
    const bool isAccess = each.rule == &ExpressionWriter::read ||
                          each.rule == &ExpressionWriter::write ||
                          each.rule == &ExpressionWriter::callByName;
    const bool isLeaf = each.rule == &ExpressionWriter::leaf;
    const bool usable =
        (depth > 0 || isLeaf || (depth > -2 && isAccess)) && (each.firstOrder || !firstOrder_) &&
        (!each.givesUnitOnly || type.is(Kind::Unit)) &&
        (each.rule != &ExpressionWriter::read || !cellsHolding(&type).empty()) &&
        (each.rule != &ExpressionWriter::construct || !type.parts.empty()) &&
        (each.rule != &ExpressionWriter::operation || (type.parts.empty() && !type.is(Kind::Unit)));
    weights.push_back(usable ? each.weight : 0);
  }
  const std::size_t begin = choices_.position();
  const std::size_t outer = scope.size();
  Phrase phrase = (this->*alternatives_[choices_.weighted(weights)].rule)(type, depth - 1);
  scope.resize(outer);
  choices_.closePart(begin);
  return phrase;
}

std::string ExpressionWriter::atom(const SketchType& type, int depth) {
  return expression(type, depth).within(Form::Atom);
}

std::string ExpressionWriter::statement(const SketchType& type, int depth) {
  return expression(type, depth).within(Form::Statement);
}

Phrase ExpressionWriter::literal(const SketchType& type, int depth) {
  const auto part = [&](std::size_t index) { return literal(type.parts[index], depth).text; };
  switch (type.kind) {
    case Kind::Unit: return {"()"};
    case Kind::Bool: return {choices_.percent(50) ? "true" : "false"};
    case Kind::Int: return {choices_.among<std::string>({"0", "1", "7", "(-3)"})};
    case Kind::String: return {choices_.among<std::string>({R"("")", R"("x")", R"("é\n")"})};
    case Kind::Pair: return {joined({"(", part(0), ", ", part(1), ")"})};
    case Kind::List: return {choices_.percent(60) ? "[" + part(0) + "]" : "[]"};
    case Kind::Arrow: return construct(type, depth);
    default:
      for (const ScopeEntry& entry : scope) {
        if (entry.type.fits(type)) return {entry.name};
      }
      return construct(type, depth);
  }
}

Phrase ExpressionWriter::leaf(const SketchType& type, int depth) {
  std::vector<std::string> names;
  for (const ScopeEntry& entry : scope) {
    if (entry.type.fits(type) && !entry.type.hasOpenLevel()) names.push_back(entry.name);
  }
  std::vector<unsigned> weights(names.size() + 1, 2);
  weights[0] = 1;
  const std::size_t pick = choices_.weighted(weights);
  return pick == 0 ? literal(type, depth) : Phrase{names[pick - 1]};
}

std::vector<ScopeEntry> ExpressionWriter::cellsHolding(const SketchType* content) {
  std::vector<ScopeEntry> cells;
  for (const ScopeEntry& entry : scope) {
    if (entry.type.is(Kind::Ref) && (content == nullptr || entry.type.parts[0].fits(*content))) {
      cells.push_back(entry);
    }
  }
  return cells;
}

// The entry's name is an atom: usually the cell's own name, at times an expression of its type.
ScopeEntry ExpressionWriter::pickCell(const std::vector<ScopeEntry>& cells, unsigned secretWeight,
                                      int depth) {
  std::vector<unsigned> weights;
  for (const ScopeEntry& cell : cells) {
    const bool isLocal = cell.name[0] == 'x';
    weights.push_back(isLocal ? 40 : cell.type.label == "public" ? 10 : secretWeight);
  }
  ScopeEntry cell = cells[choices_.weighted(weights)];
  if (choices_.percent(depth > 0 ? 15 : 0) && !cell.type.label.empty()) {
    cell.name = atom(cell.type, depth);
  }
  return cell;
}

Phrase ExpressionWriter::read(const SketchType& type, int depth) {
  return {"!" + pickCell(cellsHolding(&type), secretReadWeight_, depth).name};
}

Phrase ExpressionWriter::write(const SketchType& /*type*/, int depth) {
  const ScopeEntry cell = pickCell(cellsHolding(nullptr), secretWriteWeight_, depth);
  // Where finding the cell takes steps, their order against those of the content matters.
  if (cell.name.starts_with('(')) {
    return {cell.name + " := (" + sequence(cell.type.parts[0], depth).text + ")", Form::Closed};
  }
  // A plain value half of the time, or nearly every public write would be a direct leak.
  const Phrase content = choices_.percent(55) ? expression(cell.type.parts[0], depth)
                                              : leaf(cell.type.parts[0], depth);
  return {cell.name + " := " + content.within(Form::Closed), Form::Closed};
}

Phrase ExpressionWriter::construct(const SketchType& type, int depth) {
  const auto part = [&](std::size_t index) { return statement(type.parts[index], depth); };
  switch (type.kind) {
    case Kind::Pair: return {joined({"(", part(0), ", ", part(1), ")"})};
    case Kind::Ref: return {"ref @ " + type.label + " " + atom(type.parts[0], depth), Form::Closed};
    case Kind::List:
      if (choices_.percent(50)) return {joined({"[", part(0), ", ", part(0), "]"})};
      return {joined({atom(type.parts[0], depth), " :: ", atom(type, depth)}), Form::Closed};
    default: {
      const std::size_t outer = scope.size();
      const std::string text = joined(
          {"fun ", pattern(type.parts[0]), " -> ", expression(type.parts[1], depth + 1).text});
      scope.resize(outer);
      return {text, Form::Open};
    }
  }
}

Phrase ExpressionWriter::operation(const SketchType& type, int depth) {
  const auto infix = [&](Kind operands, const std::vector<std::string>& operators) {
    return Phrase{joined({atom(basic(operands), depth), " ", choices_.among(operators), " ",
                          atom(basic(operands), depth)}),
                  Form::Closed};
  };
  if (type.is(Kind::Int)) return infix(Kind::Int, {"+", "-", "*", "/", "%"});
  if (type.is(Kind::String)) return infix(Kind::String, {"^"});
  switch (choices_.weighted({3, 4, 5, 1})) {
    case 0: return {"not " + atom(type, depth), Form::Closed};
    case 1: return infix(Kind::Bool, {"&&", "||"});
    case 2:
      // Without the annotation, two unconstrained names would be taken for ints.
      return {joined({"(", expression(type, depth).text, " : bool) ",
                      choices_.among<std::string>({"==", "!="}), " ", atom(type, depth)}),
              Form::Closed};
    default: return infix(Kind::Int, {"<", "<=", "==", "!=", ">", ">="});
  }
}

Phrase ExpressionWriter::sequence(const SketchType& type, int depth) {
  const SketchType first = choices_.percent(20) ? setting_.type() : SketchType{};
  return {joined({statement(first, depth), "; ", expression(type, depth).text}), Form::Open};
}

std::string ExpressionWriter::branches(const SketchType& type, int depth) {
  std::string text = " then " + expression(type, depth).within(Form::Closed);
  if (!type.is(Kind::Unit) || choices_.percent(50)) text += " else " + statement(type, depth);
  return text;
}

Phrase ExpressionWriter::conditional(const SketchType& type, int depth) {
  return {joined({"if ", expression(basic(Kind::Bool), depth - 1).within(Form::Closed),
                  branches(type, depth)}),
          Form::Statement};
}

Phrase ExpressionWriter::test(const SketchType& type, int depth) {
  return {joined({"allowed ", setting_.policy(), branches(type, depth)}), Form::Statement};
}

Phrase ExpressionWriter::flow(const SketchType& type, int depth) {
  return {joined({"flow ", setting_.policy(), " in ", statement(type, depth)}), Form::Statement};
}

Phrase ExpressionWriter::spawn(const SketchType& type, int depth) {
  return {joined({"spawn at ", setting_.place(), " do ", statement(type, depth)}), Form::Statement};
}

Phrase ExpressionWriter::loop(const SketchType& type, int depth) {
  return {joined({"while ", expression(basic(Kind::Bool), depth - 1).within(Form::Closed), " do ",
                  statement(type, depth)}),
          Form::Statement};
}

std::string ExpressionWriter::pattern(const SketchType& type) {
  if (type.is(Kind::Unit)) return "()";
  if (type.is(Kind::Pair) && choices_.percent(70)) {
    return joined({"(", pattern(type.parts[0]), ", ", pattern(type.parts[1]), ")"});
  }
  std::string name = freshName("x");
  scope.push_back({name, type});
  if (firstOrder_ || type.hasOpenLevel() || !choices_.percent(10)) return name;
  return "(" + name + " : " + setting_.bounded(type).text() + ")";
}

Phrase ExpressionWriter::binding(const SketchType& type, int depth) {
  const SketchType bound = setting_.type();
  const std::string value =
      (bound.is(Kind::Ref) && choices_.percent(70) ? construct(bound, depth - 1)
                                                   : expression(bound, depth))
          .within(Form::Statement);
  return {joined({"let ", pattern(bound), " = ", value, " in ", expression(type, depth + 1).text}),
          Form::Open};
}

Phrase ExpressionWriter::localCell(const SketchType& type, int depth) {
  const unsigned rich = firstOrder_ ? 0 : 1;
  const std::size_t kind = choices_.weighted({4, 4 * rich, 2 * rich});
  const SketchType content = kind == 0   ? basic(Kind::Bool)
                             : kind == 1 ? setting_.functionType(0)
                                         : setting_.type();
  const SketchType cell = SketchType::ref(content, setting_.level());
  const std::string value = construct(cell, depth - 2).text;
  return {joined({"let ", pattern(cell), " = ", value, " in ", sequence(type, depth).text}),
          Form::Open};
}

SketchType ExpressionWriter::signature(bool polymorphic) {
  SketchType type = choices_.percent(30) ? setting_.type() : SketchType{};
  for (std::size_t count = 1 + choices_.weighted({6, 3, 1}); count > 0; --count) {
    const bool anyCell = polymorphic && choices_.percent(20);
    type =
        SketchType::arrow(anyCell ? SketchType::ref(basic(Kind::Bool), "") : setting_.type(), type);
  }
  return type;
}

std::string ExpressionWriter::parameters(SketchType& type) {
  std::string text;
  do {
    text += " " + pattern(type.parts[0]);
    type = SketchType(type.parts[1]);
  } while (type.is(Kind::Arrow) && (type.hasOpenLevel() || !choices_.percent(25)));
  return text;
}

Phrase ExpressionWriter::localFunction(const SketchType& type, int depth) {
  const ScopeEntry function{freshName("f"), signature(true)};
  const std::size_t outer = scope.size();
  SketchType result = function.type;
  const std::string head =
      joined({"let ", function.name, parameters(result), " = ", statement(result, depth)});
  scope.resize(outer);
  scope.push_back(function);
  return {head + " in " + expression(type, depth + 1).text, Form::Open};
}

// A tail call, so that the states stay finite.
Phrase ExpressionWriter::recursion(const SketchType& type, int depth) {
  const std::string name = freshName("again");
  const SketchType state = setting_.type(0);
  const std::string start = atom(state, depth - 1);
  return {
      joined({"let rec ", name, " ", pattern(state), " = if ", atom(basic(Kind::Bool), depth - 1),
              " then (", statement({}, depth), "; ", name, " ", atom(state, depth - 1), ") else ",
              statement(type, depth), " in ", name, " ", start}),
      Form::Open};
}

Phrase ExpressionWriter::match(const SketchType& type, int depth) {
  const auto arm = [&] { return " -> " + expression(type, depth).text; };
  if (choices_.percent(50)) {
    const SketchType element = setting_.type();
    const SketchType list{Kind::List, {element}, ""};
    return {joined({"match ", atom(list, depth), " with | []", arm(), " | ", pattern(element),
                    " :: ", pattern(list), arm(), " end"}),
            Form::Statement};
  }
  return {joined({"match ", atom(basic(Kind::Bool), depth), " with | true", arm(), " | _", arm(),
                  " end"}),
          Form::Statement};
}

std::string ExpressionWriter::arguments(const std::vector<SketchType>& types, int depth) {
  std::string text;
  for (const SketchType& type : types) {
    const bool plain = !type.hasOpenLevel() && !choices_.percent(45);
    text += " " + (plain ? leaf(type, depth).within(Form::Atom) : atom(type, depth));
  }
  return text;
}

Phrase ExpressionWriter::application(const SketchType& type, int depth) {
  const SketchType argument = setting_.type();
  return {joined({atom(SketchType::arrow(argument, type), depth), " ", atom(argument, depth)}),
          Form::Call};
}

// Calls a function in scope, or one kept in a cell, with as many arguments as give `type`.
Phrase ExpressionWriter::callByName(const SketchType& type, int depth) {
  std::vector<std::pair<std::string, std::vector<SketchType>>> calls;
  for (const ScopeEntry& entry : scope) {
    const bool stored = entry.type.is(Kind::Ref);
    const SketchType* rest = stored ? entry.type.parts.data() : &entry.type;
    std::vector<SketchType> taken;
    while (rest->is(Kind::Arrow)) {
      taken.push_back(rest->parts[0]);
      rest = &rest->parts[1];
      if (rest->fits(type) && !rest->hasOpenLevel()) {
        calls.emplace_back((stored ? "!" : "") + entry.name, taken);
      }
    }
  }
  if (calls.empty()) {
    if (type.is(Kind::Unit)) return write(type, depth);
    return cellsHolding(&type).empty() ? leaf(type, depth) : read(type, depth);
  }
  const auto call = choices_.among(calls);
  return {call.first + arguments(call.second, depth), Form::Call};
}

Phrase ExpressionWriter::callHelper(const SketchType& type, int depth) {
  const HelperUse use = choices_.among(helpersGiving(type, setting_.type(0)));
  helpersUsed[use.name] = use.declaration;
  return {use.name + arguments(use.parameters, depth - 1), Form::Call};
}

Phrase ExpressionWriter::annotation(const SketchType& type, int depth) {
  if (type.is(Kind::Arrow)) {
    return {joined({"(", expression(type, depth).text, " : ", setting_.bounded(type).text(), ")"})};
  }
  return {annotation(SketchType::arrow({}, type), depth - 1).text + " ()", Form::Call};
}

}  // namespace dsec::test
