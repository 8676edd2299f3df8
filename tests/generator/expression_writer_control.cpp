// The constructs that decide what runs, when and where.

#include <utility>

#include "tests/generator/expression_writer.h"

namespace dsec::test {

Phrase ExpressionWriter::sequence(const SketchType& type, int depth) {
  const SketchType first = choices_.percent(20) ? setting_.type() : SketchType{};
  return {joined({statement(first, depth), "; ", expression(type, depth).text}), Form::Open};
}

std::string ExpressionWriter::condition(int depth) {
  const std::string text = expression(SketchType::boolean(), depth - 1).within(Form::Closed);
  return avoidsLeakOf(text) && choices_.percent(70) ? "!board" : text;
}

std::string ExpressionWriter::branches(const SketchType& type, int depth) {
  std::string text = " then " + expression(type, depth).within(Form::Closed);
  if (!type.is(Kind::Unit) || choices_.percent(50)) text += " else " + statement(type, depth);
  return text;
}

Phrase ExpressionWriter::conditional(const SketchType& type, int depth) {
  return {joined({"if ", condition(depth), branches(type, depth)}), Form::Statement};
}

// Short branches, which often take the same number of steps.
Phrase ExpressionWriter::evenTest(const SketchType& type, int depth) {
  const auto branch = [&] {
    return (type.is(Kind::Unit) ? write(type, -1) : leaf(type, depth)).within(Form::Closed);
  };
  return {joined({"if ", sensitive(SketchType::boolean(), 0).within(Form::Closed), " then ",
                  branch(), " else ", branch()}),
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
  return {joined({"while ", condition(depth), " do ", statement(type, depth)}), Form::Statement};
}

Phrase ExpressionWriter::atomic(const SketchType& type, int depth) {
  const bool wasInAtomic = std::exchange(isInAtomic_, true);
  const std::string body = sensitive(type, depth).text;
  isInAtomic_ = wasInAtomic;
  return {"atomic (" + body + ")", Form::Call};
}

}  // namespace dsec::test
