#pragma once

#include <optional>

#include "core/admission/admission.h"
#include "core/runtime/bytecode.h"
#include "core/runtime/value_types.h"

namespace dsec::runtime {

/// Decides which code may enter a domain, by one of the three mechanisms.
class Admission {
 public:
  struct Decision {
    bool isAdmitted = true;
    PolicyId lacking = kNoPolicy;  ///< None for code whose effect is too large to infer.
  };

  /// `annotations` is null under `static`, and for a program that is too large to annotate.
  Admission(const Workspace& workspace, FileId root, const ir::Program& program,
            const Bytecode& bytecode, Mechanism mechanism, Annotations* annotations, Heap& heap);

  /// For a declared thread, whose domain allows `allows`.
  Decision judgeStart(const ir::Program::Thread& thread, PolicyId allows);
  /// For a Spawn and its closure, whose destination allows `allows`.
  Decision judgeMigration(const ir::Node& spawn, const Object& body, PolicyId allows);
  /// To be called before objects are freed.
  void forgetObjects();

 private:
  Decision judge(const Declassification& effect, PolicyId allows);
  /// For code whose effect is too large to infer.
  Decision judgeAsChecker();

  const Workspace& workspace_;
  FileId root_;
  const ir::Program& program_;
  Mechanism mechanism_;
  Annotations* annotations_;
  std::optional<ValueTypes> valueTypes_;  ///< Under `dynamic`.
  std::optional<bool> checkerAdmitsAll_;  ///< Asked once an effect has proved too large to infer.
};

}  // namespace dsec::runtime
