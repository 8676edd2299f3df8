#include "tests/generator/declared_type.h"

namespace dsec::test {
namespace {

void substitute(SketchType& type, const std::vector<SketchType>& arguments) {
  if (type.is(SketchType::Kind::Parameter)) {
    type = arguments[type.label == "'a" ? 0 : 1];
    return;
  }
  for (SketchType& part : type.parts) substitute(part, arguments);
}

}  // namespace

DeclaredType DeclaredType::with(const std::vector<SketchType>& arguments) const {
  DeclaredType instance = *this;
  for (Member& member : instance.members) {
    if (member.type) substitute(*member.type, arguments);
  }
  return instance;
}

SpareDeclaration DeclaredType::declaration() const {
  SpareDeclaration spare{{name}};
  std::string body;
  for (const Member& member : members) {
    spare.names.push_back(member.name);
    body += (body.empty() ? "" : isRecord ? ", " : " | ") + member.name;
    if (member.type) body += (isRecord ? " : " : " of ") + member.type->text();
  }
  const std::string head = parameters == 0   ? "type "
                           : parameters == 1 ? "type 'a "
                                             : "type ('a, 'b) ";
  spare.text = head + name + " = " + (isRecord ? "{" + body + "}" : body) + "\n";
  if (name == "option") spare.text = kImportOfLibrary;
  return spare;
}

std::vector<DeclaredType> genericTypes(const std::string& cellLevel, const std::string& bound) {
  const SketchType first{SketchType::Kind::Parameter, {}, "'a"};
  const SketchType second{SketchType::Kind::Parameter, {}, "'b"};
  const auto of = [&](const char* name) { return SketchType::declared(name, {first}); };
  const SketchType node = SketchType::pair(of("tree"), SketchType::pair(first, of("tree")));
  SketchType handle = SketchType::arrow(first, second);
  handle.label = bound;
  return {
      {"duo", 2, true, {{"left", first}, {"right", second}}},
      {"option", 1, false, {{"None"}, {"Some", first}}},
      {"choice", 2, false, {{"This", first}, {"That", second}}},
      {"tree", 1, false, {{"Leaf"}, {"Node", node}}, true},
      {"rose", 1, false, {{"Bud"}, {"Rose", SketchType::pair(first, of("grove"))}}, true},
      {"grove", 1, true, {{"bushes", SketchType::list(of("rose"))}}, true},
      {"holder", 1, true, {{"held", SketchType::ref(first, cellLevel)}, {"spare", first}}},
      {"handler", 2, true, {{"handle", handle}}},
  };
}

}  // namespace dsec::test
