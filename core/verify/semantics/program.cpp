#include "core/verify/semantics/program.h"

#include "core/ir/lower.h"

namespace dsec::verify {

Program::Program(const Workspace& checked, FileId file, const ProgramOptions& options)
    : workspace(checked),
      root(file),
      mechanism(options.mechanism),
      annotations(mechanism == Mechanism::Static ? nullptr
                                                 : std::make_unique<Annotations>(checked, file)),
      code(ir::lower(checked, file, options.thread, annotations)),
      freeNames(code) {
  for (const ir::Program::Domain& domain : code.domains) {
    const auto given = options.allows.find(Symbol{domain.decl});
    allows.push_back(given != options.allows.end() ? given->second
                                                   : domain.allows.value_or(kNoPolicy));
  }
  // Parts first, so that no tree is walked twice.
  for (ir::NodeId id = 0; id < code.nodes.size(); ++id) freeNames.in(id);
}

LevelId Program::levelOf(Term cell) const {
  if (terms.tag(cell) == Tag::Var) return code.vars[terms.datum(cell, 0)].level;
  return terms.datum(cell, 1);
}

Term Program::constantOf(const ir::Node& node) {
  if (node.form == ir::Form::Unit) return Terms::kUnit;
  if (node.form == ir::Form::Bool) return Terms::boolean(node.number != 0);
  if (node.form == ir::Form::Int) return terms.integer(node.number);
  if (node.form == ir::Form::String) return string(node.target);
  if (node.form == ir::Form::Var) return terms.make(Tag::Var, {node.target});
  return kNone;
}

}  // namespace dsec::verify
