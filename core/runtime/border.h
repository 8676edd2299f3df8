#pragma once

#include <optional>

#include "core/admission/admission.h"
#include "core/runtime/arrival.h"
#include "core/runtime/code.h"

namespace dsec::runtime {

/// Decides which code may enter a domain, by one of the three mechanisms.
class Border {
 public:
  struct Verdict {
    bool isAdmitted = true;
    PolicyId lacking = kNoPolicy;  ///< None for code whose effect is too large to infer.
  };

  /// `annotations` is null under `static`.
  Border(const Workspace& workspace, const Program& program, Mechanism mechanism,
         Annotations* annotations, Heap& heap);

  /// For a declared thread, whose domain allows `allows`.
  Verdict judgeStart(const Program::Start& start, PolicyId allows);
  /// For the closure of a Spawn, whose destination allows `allows`.
  Verdict judgeMigration(const Object& body, PolicyId allows);
  /// To be called before objects are freed.
  void forgetObjects();

 private:
  Verdict judge(const Declassification& effect, PolicyId allows);

  const Workspace& workspace_;
  const Program& program_;
  Mechanism mechanism_;
  Annotations* annotations_;
  std::optional<Arrival> arrival_;
};

}  // namespace dsec::runtime
