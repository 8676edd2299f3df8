#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "core/runtime/assembler.h"
#include "core/runtime/linker.h"

namespace dsec::runtime {

/// Emits the code that takes values apart, and knows which register holds each local name.
class PatternCompiler {
 public:
  using Label = Assembler::Label;

  PatternCompiler(Linker& linker, Assembler& out) : linker_(linker), out_(out) {}

  /// kNone for a name that the function captures.
  [[nodiscard]] Register registerOf(ir::Name name) const;
  void bindName(ir::Name name, Register subject) { registers_[name] = subject; }
  /// For a pattern that always matches.
  void bind(const ir::Pattern& pattern, Register subject);
  /// Binds the pattern's names, or takes one of the jumps that it adds to `failures`.
  void test(const ir::Pattern& pattern, Register subject, std::vector<Label>& failures);
  /// Puts in `target` the part of `subject` that `pattern` calls `name`, and rebinds nothing.
  void extract(const ir::Pattern& pattern, ir::Name name, Register subject, Register target);

 private:
  void testParts(const ir::Pattern& pattern, Register subject, std::vector<Label>& failures);
  Label testConstant(std::uint32_t constant, Register subject);
  Register field(Register object, std::uint32_t slot);

  Linker& linker_;
  Assembler& out_;
  std::unordered_map<ir::Name, Register> registers_;
};

}  // namespace dsec::runtime
