#include "core/runtime/pattern_compiler.h"

namespace dsec::runtime {

Register PatternCompiler::registerOf(ir::Name name) const {
  const auto found = registers_.find(name);
  return found == registers_.end() ? kNone : found->second;
}

void PatternCompiler::bind(const ir::Pattern& pattern, Register subject) {
  std::vector<Label> failures;
  test(pattern, subject, failures);
  out_.aim(failures, Bytecode::kStuckPc);
}

void PatternCompiler::extract(const ir::Pattern& pattern, ir::Name name, Register subject,
                              Register target) {
  PatternCompiler apart(linker_, out_);
  apart.bind(pattern, subject);
  out_.move(target, apart.registerOf(name));
}

void PatternCompiler::test(const ir::Pattern& pattern, Register subject,
                           std::vector<Label>& failures) {
  using Kind = ir::Pattern::Kind;
  switch (pattern.kind) {
    case Kind::Any: break;
    case Kind::Name: bindName(pattern.name, subject); break;
    case Kind::Bool:
      failures.push_back(out_.emit(pattern.number != 0 ? Op::JumpUnless : Op::JumpIf, subject));
      break;
    case Kind::Int:
      failures.push_back(testConstant(linker_.constant(Value::integer(pattern.number)), subject));
      break;
    case Kind::String:
      failures.push_back(testConstant(linker_.stringConstant(pattern.target), subject));
      break;
    case Kind::Cons:
      failures.push_back(out_.emit(Op::JumpIfNil, subject));
      testParts(pattern, subject, failures);
      break;
    case Kind::Constructor:
      failures.push_back(out_.emit(Op::JumpUnlessMadeBy, subject, pattern.target));
      testParts(pattern, subject, failures);
      break;
    case Kind::Tuple:
    case Kind::Record: testParts(pattern, subject, failures); break;
    case Kind::List:
      for (const ir::Pattern& element : pattern.parts) {
        failures.push_back(out_.emit(Op::JumpIfNil, subject));
        test(element, field(subject, 0), failures);
        subject = field(subject, 1);
      }
      failures.push_back(out_.emit(Op::JumpIfCons, subject));
      break;
  }
}

void PatternCompiler::testParts(const ir::Pattern& pattern, Register subject,
                                std::vector<Label>& failures) {
  for (std::uint32_t index = 0; index < pattern.parts.size(); ++index) {
    const std::uint32_t slot = pattern.slots.empty() ? index : pattern.slots[index];
    test(pattern.parts[index], field(subject, slot), failures);
  }
}

PatternCompiler::Label PatternCompiler::testConstant(std::uint32_t constant, Register subject) {
  const Assembler::Scratch scratch(out_);
  const Register answer = out_.reserve();
  out_.emit(Op::Equal, answer, kConstantOperand + constant, subject);
  return out_.emit(Op::JumpUnless, answer);
}

Register PatternCompiler::field(Register object, std::uint32_t slot) {
  const Register part = out_.reserve();
  out_.emit(Op::Field, part, object, slot);
  return part;
}

}  // namespace dsec::runtime
