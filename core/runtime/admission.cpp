#include "core/runtime/admission.h"

#include <stdexcept>

#include "core/query/inspection.h"

namespace dsec::runtime {

Admission::Admission(const Workspace& workspace, FileId root, const ir::Program& program,
                     const Bytecode& bytecode, Mechanism mechanism, Annotations* annotations,
                     Heap& heap)
    : workspace_(workspace),
      root_(root),
      program_(program),
      mechanism_(mechanism),
      annotations_(annotations) {
  if (mechanism == Mechanism::Dynamic && annotations != nullptr) {
    valueTypes_.emplace(workspace, program, bytecode, *annotations, heap);
  }
}

Admission::Decision Admission::judgeStart(const ir::Program::Thread& thread, PolicyId allows) {
  const bool checkerHasJudged =
      mechanism_ == Mechanism::Static || program_.domains[thread.domain].allows.has_value();
  if (checkerHasJudged) return {};
  const std::optional<Behaviour> behaviour =
      Inspection(workspace_, thread.decl).declarationBehaviour();
  return behaviour ? judge(behaviour->declares, allows) : judgeAsChecker();
}

Admission::Decision Admission::judgeMigration(const ir::Node& spawn, const Object& body,
                                              PolicyId allows) {
  if (mechanism_ == Mechanism::Static || checkerAdmitsAll_.value_or(false)) return {};
  try {
    if (valueTypes_) return judge(valueTypes_->effectOf(body), allows);
    if (annotations_ != nullptr) {
      return judge(annotations_->spawnEffect(spawn.decl, spawn.expr, body.context), allows);
    }
  } catch (const std::length_error&) {
    // An effect can be exponentially larger than what the checker needs in order to judge it.
  }
  return judgeAsChecker();
}

Admission::Decision Admission::judgeAsChecker() {
  if (!checkerAdmitsAll_) checkerAdmitsAll_ = isAdmittedByChecker(workspace_, root_);
  return {.isAdmitted = *checkerAdmitsAll_};
}

void Admission::forgetObjects() {
  if (valueTypes_) valueTypes_->forget();
}

Admission::Decision Admission::judge(const Declassification& effect, PolicyId allows) {
  const PolicyId lacking = workspace_.lattice().lacking(allows, effect);
  return {lacking == kNoPolicy, lacking};
}

}  // namespace dsec::runtime
