// The constructs that make functions and call them.

#include <utility>

#include "tests/generator/expression_writer.h"
#include "tests/generator/helpers.h"

namespace dsec::test {

Phrase ExpressionWriter::function(const SketchType& type, int depth) {
  const std::size_t outer = scope.size();
  const std::string text =
      joined({"fun ", pattern(type.parts[0]), " -> ", expression(type.parts[1], depth + 1).text});
  scope.resize(outer);
  return {text, Form::Open};
}

SketchType ExpressionWriter::signature(bool polymorphic) {
  SketchType type = choices_.percent(50) ? setting_.type() : SketchType{};
  for (std::size_t count = 1 + choices_.weighted({6, 3, 1}); count > 0; --count) {
    const bool anyCell = polymorphic && choices_.percent(15);
    type = SketchType::arrow(anyCell ? SketchType::ref(SketchType::boolean(), "") : setting_.type(),
                             type);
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
  return {joined({"let rec ", name, " ", pattern(state), " = if ", condition(depth), " then (",
                  statement({}, depth), "; ", name, " ", atom(state, depth - 1), ") else ",
                  statement(type, depth), " in ", name, " ", start}),
          Form::Open};
}

SketchType ExpressionWriter::walkerType(const SketchType& result) {
  const SketchType element = setting_.type(choices_.percent(25) ? 1 : 0);
  const bool isTree = !options_.releasedSyntax && choices_.percent(40);
  return SketchType::arrow(
      isTree ? SketchType::declared("tree", {element}) : SketchType::list(element),
      SketchType::arrow(setting_.type(), result));
}

std::string ExpressionWriter::walker(const ScopeEntry& callee, int depth) {
  const SketchType& data = callee.type.parts[0];
  const SketchType& state = callee.type.parts[1].parts[0];
  const SketchType& result = callee.type.parts[1].parts[1];
  const bool isList = data.is(Kind::List);
  const std::size_t outer = scope.size();
  const std::string whole = freshName("x");
  const std::string rest = freshName("x");
  std::string text =
      joined({" ", whole, " ", pattern(state), " = match ", whole, " with | ",
              isList ? "[]" : "Leaf", " -> ", expression(result, depth).text, " | "});
  const std::string element = pattern(data.parts[0]);
  text += isList ? element + " :: " + rest : "Node (_, (" + element + ", " + rest + "))";
  scope.push_back({rest, data});
  // At times the argument does not shrink, which `atomic` must notice.
  const std::string call =
      joined({callee.name, " ", choices_.percent(8) ? whole : rest, " ", atom(state, depth - 1)});
  if (choices_.percent(50)) {
    text += joined({" -> let ", pattern(result), " = ", call, " in ", statement(result, depth)});
  } else {
    text += " -> " + statement({}, depth - 1) + "; " + call;
  }
  scope.resize(outer);
  return text + " end";
}

Phrase ExpressionWriter::walk(const SketchType& type, int depth) {
  const ScopeEntry function{freshName("again"), walkerType(type)};
  return {joined({"let rec ", function.name, walker(function, depth), " in ", function.name, " ",
                  sensitive(function.type.parts[0], depth).within(Form::Atom), " ",
                  atom(function.type.parts[1].parts[0], depth - 1)}),
          Form::Open};
}

std::string ExpressionWriter::arguments(const std::vector<SketchType>& types, int depth) {
  std::string text;
  for (const SketchType& type : types) {
    const bool plain = !type.hasOpenLevel() && !choices_.percent(55);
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
    return hasLocal(type) || cellsHolding(&type).empty() ? leaf(type, depth) : read(type, depth);
  }
  const auto call = choices_.among(calls);
  return {call.first + arguments(call.second, depth), Form::Call};
}

Phrase ExpressionWriter::callHelper(const SketchType& type, int depth) {
  const SketchType other = setting_.type(choices_.percent(30) ? 1 : 0);
  const HelperUse use = choices_.among(helpersGiving(type, other, options_));
  helpersUsed.insert(use.declaration);
  return {use.name + arguments(use.parameters, depth - 1), Form::Call};
}

Phrase ExpressionWriter::annotation(const SketchType& type, int depth) {
  if (type.is(Kind::Arrow)) {
    return {joined({"(", expression(type, depth).text, " : ", setting_.bounded(type).text(), ")"})};
  }
  const SketchType argument = choices_.percent(50) ? setting_.type() : SketchType{};
  return {joined({annotation(SketchType::arrow(argument, type), depth - 1).text, " ",
                  atom(argument, depth - 1)}),
          Form::Call};
}

}  // namespace dsec::test
