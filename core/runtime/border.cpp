#include "core/runtime/border.h"

#include <stdexcept>

#include "core/query/inspection.h"

namespace dsec::runtime {

Border::Border(const Workspace& workspace, const Program& program, Mechanism mechanism,
               Annotations* annotations, Heap& heap)
    : workspace_(workspace), program_(program), mechanism_(mechanism), annotations_(annotations) {
  if (mechanism == Mechanism::Dynamic) arrival_.emplace(workspace, program, *annotations, heap);
}

Border::Verdict Border::judgeStart(const Program::Start& start, PolicyId allows) {
  const bool checkerHasJudged = mechanism_ == Mechanism::Static ||
                                workspace_.policyOf(program_.domains[start.domain]).has_value();
  if (checkerHasJudged) return {};
  const std::optional<Behaviour> behaviour =
      Inspection(workspace_, start.thread.owner).declarationBehaviour();
  return behaviour ? judge(behaviour->declares, allows) : Verdict{.isAdmitted = false};
}

Border::Verdict Border::judgeMigration(const Object& body, PolicyId allows) {
  if (mechanism_ == Mechanism::Static) return {};
  try {
    if (arrival_) return judge(arrival_->effectOf(body), allows);
    const Function& spawn = program_.functions[body.origin];
    return judge(annotations_->spawnEffect(spawn.decl, spawn.expr, body.context), allows);
  } catch (const std::length_error&) {
    return {.isAdmitted = false};
  }
}

void Border::forgetObjects() {
  if (arrival_) arrival_->forget();
}

Border::Verdict Border::judge(const Declassification& effect, PolicyId allows) {
  const PolicyId lacking = workspace_.lattice().lacking(allows, effect);
  return {lacking == kNoPolicy, lacking};
}

}  // namespace dsec::runtime
