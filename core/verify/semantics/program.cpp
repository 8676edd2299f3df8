#include "core/verify/semantics/program.h"

#include <algorithm>
#include <iterator>

namespace dsec::verify {
namespace {

void addNames(std::vector<PatternId>& into, const std::vector<PatternId>& names) {
  std::vector<PatternId> both;
  std::set_union(into.begin(), into.end(), names.begin(), names.end(), std::back_inserter(both));
  into = std::move(both);
}

void collectNames(const Decl& decl, PatternId id, std::vector<PatternId>& names) {
  if (decl.patterns[id].kind == Pattern::Kind::Name) names.push_back(id);
  for (const PatternId part : decl.linked(decl.patterns[id].parts)) collectNames(decl, part, names);
}

}  // namespace

std::size_t operandCount(Form form) {
  switch (form) {
    case Form::Tuple:
    case Form::Cons:
    case Form::Assign:
    case Form::Binary:
    case Form::Apply: return 2;
    case Form::Deref:
    case Form::Ref:
    case Form::Unary:
    case Form::Match:
    case Form::If:
    case Form::Sequence:
    case Form::Flow: return 1;
    default: return 0;
  }
}

std::vector<PatternId> Program::namesIn(DeclRef decl, PatternId pattern) const {
  std::vector<PatternId> names;
  if (pattern != kNone) collectNames(workspace.decl(decl), pattern, names);
  return names;
}

CodeId Program::add(Code node) {
  const bool hasOperand = operandCount(node.form) > 0;
  for (std::size_t index = hasOperand ? 1 : 0; index < node.parts.size(); ++index) {
    std::vector<PatternId> names = code[node.parts[index]].free;
    if (node.form == Form::Fun || node.form == Form::Match) {
      const PatternId pattern = node.patterns[hasOperand ? index - 1 : index];
      for (const PatternId bound : namesIn(node.decl, pattern)) std::erase(names, bound);
      std::erase(names, node.name);
    }
    addNames(node.later, names);
  }
  node.free = node.later;
  if (hasOperand) addNames(node.free, code[node.parts[0]].free);
  if (node.form == Form::Local) addNames(node.free, {node.name});

  const bool isData = node.form == Form::Tuple || node.form == Form::Cons;
  node.isValue =
      isData ? code[node.parts[0]].isValue && code[node.parts[1]].isValue : node.form <= Form::Fun;
  code.push_back(std::move(node));
  return static_cast<CodeId>(code.size() - 1);
}

}  // namespace dsec::verify
