// The constructs that build data and take it apart.

#include <algorithm>

#include "tests/generator/expression_writer.h"

namespace dsec::test {

Phrase ExpressionWriter::literal(const SketchType& type, int depth) {
  const auto part = [&](std::size_t index) {
    return literal(type.parts[index], depth).within(Form::Statement);
  };
  switch (type.kind) {
    case Kind::Unit: return {"()"};
    case Kind::Bool: return {choices_.percent(50) ? "true" : "false"};
    case Kind::Int: return {choices_.among<std::string>({"0", "1", "7", "(-3)"})};
    case Kind::String: return {choices_.among<std::string>({R"("")", R"("x")", R"("é\n")"})};
    case Kind::Pair: return {joined({"(", part(0), ", ", part(1), ")"})};
    case Kind::List: return {choices_.percent(60) ? "[" + part(0) + "]" : "[]"};
    case Kind::Declared: return declared(type, depth - 1, &ExpressionWriter::literal);
    case Kind::Ref:
      for (const ScopeEntry& entry : scope) {
        if (entry.type.fits(type)) return {entry.name};
      }
      break;
    case Kind::Arrow:
    case Kind::Parameter: break;
  }
  return construct(type, depth);
}

Phrase ExpressionWriter::construct(const SketchType& type, int depth) {
  const auto part = [&](std::size_t index) {
    return (choices_.percent(40) ? sensitive(type.parts[index], depth)
                                 : expression(type.parts[index], depth))
        .within(Form::Statement);
  };
  if (type.is(Kind::Pair)) return {joined({"(", part(0), ", ", part(1), ")"})};
  if (type.is(Kind::Arrow)) return function(type, depth);
  if (type.is(Kind::Ref)) {
    return {"ref @ " + type.label + " " + atom(type.parts[0], depth), Form::Closed};
  }
  if (type.is(Kind::List)) {
    if (choices_.percent(50)) return {joined({"[", part(0), ", ", part(0), "]"})};
    return {joined({atom(type.parts[0], depth), " :: ", atom(type, depth)}), Form::Closed};
  }
  const DeclaredType definition = setting_.definitionOf(type);
  if (!definition.isRecord || !choices_.percent(25)) {
    return declared(type, depth, &ExpressionWriter::expression);
  }
  const DeclaredType::Member member = choices_.among(definition.members);
  return {joined(
      {"{", atom(type, depth), " with ", member.name, " = ", statement(*member.type, depth), "}"})};
}

Phrase ExpressionWriter::declared(const SketchType& type, int depth, Rule part) {
  DeclaredType definition = setting_.definitionOf(type);
  if (definition.isRecord) {
    // Fields run in the order written, which need not be that of the declaration.
    if (choices_.percent(40)) std::reverse(definition.members.begin(), definition.members.end());
    std::string fields;
    for (const DeclaredType::Member& member : definition.members) {
      fields += (fields.empty() ? "{" : ", ") + member.name + " = " +
                (this->*part)(*member.type, depth).within(Form::Statement);
    }
    return {fields + "}"};
  }
  std::vector<unsigned> weights(definition.members.size(), 2);
  weights[0] = definition.isRecursive && depth < 0 ? 5 : 1;
  const DeclaredType::Member& member = definition.members[choices_.weighted(weights)];
  if (!member.type) return {member.name};
  const bool isCall = part == &ExpressionWriter::expression && choices_.percent(10);
  const std::string constructor = isCall ? "((); " + member.name + ")" : member.name;
  return {constructor + " " + (this->*part)(*member.type, depth).within(Form::Atom), Form::Call};
}

Phrase ExpressionWriter::operation(const SketchType& type, int depth) {
  const auto infix = [&](Kind operands, const std::vector<std::string>& operators) {
    return Phrase{joined({atom({operands}, depth), " ", choices_.among(operators), " ",
                          atom({operands}, depth)}),
                  Form::Closed};
  };
  if (type.is(Kind::Int)) return infix(Kind::Int, {"+", "-", "*", "/", "%"});
  if (type.is(Kind::String)) return infix(Kind::String, {"^"});
  const std::size_t pick = choices_.weighted({3, 4, 6, 1});
  if (pick == 0) return {"not " + atom(type, depth), Form::Closed};
  if (pick == 1) return infix(Kind::Bool, {"&&", "||"});
  if (pick == 3) return infix(Kind::Int, {"<", "<=", "==", "!=", ">", ">="});
  SketchType compared = options_.releasedSyntax ? type : setting_.type();
  if (setting_.holds(compared, {Kind::Arrow, Kind::Ref})) compared = type;
  // Without the annotation, the release takes two unconstrained names for ints.
  return {joined({"(", expression(compared, depth).text, " : ", compared.text(), ") ",
                  choices_.among<std::string>({"==", "!="}), " ", atom(compared, depth)}),
          Form::Closed};
}

/// One that matches every value, and may stand as a parameter.
std::string ExpressionWriter::pattern(const SketchType& type) {
  if (type.is(Kind::Unit)) return "()";
  if (type.is(Kind::Pair) && choices_.percent(70)) {
    return joined({"(", pattern(type.parts[0]), ", ", pattern(type.parts[1]), ")"});
  }
  if (type.is(Kind::Declared) && setting_.definitionOf(type).isRecord && choices_.percent(50)) {
    std::string fields;
    for (const DeclaredType::Member& member : setting_.definitionOf(type).members) {
      if (!fields.empty() && choices_.percent(30)) continue;
      fields += (fields.empty() ? "({" : ", ") + member.name + " = " + pattern(*member.type);
    }
    return fields + "})";
  }
  std::string name = freshName("x");
  scope.push_back({name, type});
  if (options_.firstOrder || type.hasOpenLevel() || !choices_.percent(10)) return name;
  return "(" + name + " : " + setting_.bounded(type).text() + ")";
}

/// One that looks at some parts of a value, and binds others.
std::string ExpressionWriter::refutablePattern(const SketchType& type) {
  const auto part = [&](const SketchType& inner) {
    return choices_.percent(50) ? refutablePattern(inner) : pattern(inner);
  };
  if (type.is(Kind::Bool)) return choices_.percent(50) ? "true" : "false";
  if (type.is(Kind::Int)) return "0";
  if (type.is(Kind::String)) return R"("")";
  if (type.is(Kind::Pair))
    return joined({"(", part(type.parts[0]), ", ", part(type.parts[1]), ")"});
  if (type.is(Kind::List)) {
    if (choices_.percent(30)) return "[" + part(type.parts[0]) + "]";
    return joined({"(", part(type.parts[0]), " :: ", pattern(type), ")"});
  }
  if (!type.is(Kind::Declared)) return pattern(type);
  const DeclaredType definition = setting_.definitionOf(type);
  const DeclaredType::Member member = choices_.among(definition.members);
  if (definition.isRecord) return "({" + member.name + " = " + part(*member.type) + "})";
  return member.type ? "(" + member.name + " " + part(*member.type) + ")" : member.name;
}

std::string ExpressionWriter::arms(const SketchType& subject, const SketchType& type, int depth) {
  const std::size_t outer = scope.size();
  std::string text;
  const auto arm = [&](const std::string& pattern) {
    text += " | " + pattern + " -> " + expression(type, depth).text;
    scope.resize(outer);
  };
  const bool isVariant = subject.is(Kind::Declared) && !setting_.definitionOf(subject).isRecord;
  if (choices_.percent(subject.is(Kind::Bool) ? 90 : 35)) {
    arm(refutablePattern(subject));
    arm("_");
  } else if (subject.is(Kind::List)) {
    arm("[]");
    arm(joined({pattern(subject.parts[0]), " :: ", pattern(subject)}));
  } else if (isVariant) {
    for (const DeclaredType::Member& member : setting_.definitionOf(subject).members) {
      arm(member.type ? member.name + " " + pattern(*member.type) : member.name);
    }
  } else {
    arm(pattern(subject));
  }
  return text;
}

Phrase ExpressionWriter::match(const SketchType& type, int depth) {
  std::vector<ScopeEntry> subjects;
  for (const ScopeEntry& entry : scope) {
    const bool hasParts =
        entry.type.is(Kind::Pair) || entry.type.is(Kind::List) || entry.type.is(Kind::Declared);
    if (hasParts) subjects.push_back(entry);
  }
  ScopeEntry subject;
  if (!subjects.empty() && choices_.percent(75)) {
    subject = choices_.among(subjects);
  } else {
    subject.type = choices_.percent(25) ? SketchType::list(setting_.type()) : setting_.type();
    subject.name = sensitive(subject.type, depth).within(Form::Atom);
  }
  return {"match " + subject.name + " with" + arms(subject.type, type, depth) + " end",
          Form::Statement};
}

Phrase ExpressionWriter::field(const SketchType& type, int depth) {
  std::vector<std::string> fields;
  for (const ScopeEntry& entry : scope) {
    if (!entry.type.is(Kind::Declared)) continue;
    const DeclaredType definition = setting_.definitionOf(entry.type);
    for (const DeclaredType::Member& member : definition.members) {
      if (!definition.isRecord || !member.type->fits(type)) continue;
      fields.push_back(entry.name + "." + member.name);
    }
  }
  // No atom, since `!r.f` would read `r`.
  if (!fields.empty() && choices_.percent(80)) return {choices_.among(fields), Form::Call};
  return {atom(SketchType::declared("duo", {type, setting_.type(0)}), depth) + ".left", Form::Call};
}

}  // namespace dsec::test
