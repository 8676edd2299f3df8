#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/runtime/bytecode.h"

namespace dsec::runtime {

/// Appends one function's instructions, and hands out its registers like a stack.
class Assembler {
 public:
  using Label = std::uint32_t;

  /// Gives back the registers that were reserved during its life.
  class Scratch {
   public:
    explicit Scratch(Assembler& assembler) : assembler_(assembler), top_(assembler.top_) {}
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch() { assembler_.top_ = top_; }

   private:
    Assembler& assembler_;
    Register top_;
  };

  explicit Assembler(Bytecode& bytecode) : bytecode_(bytecode) {}

  Register reserve(std::size_t count = 1) {
    const Register first = top_;
    top_ += static_cast<Register>(count);
    registerCount_ = std::max(registerCount_, top_);
    return first;
  }
  /// A register with none in use above it, as a call needs: `wanted` itself if possible.
  Register topmost(Register wanted) { return wanted + 1 == top_ ? wanted : reserve(); }
  [[nodiscard]] std::uint32_t registerCount() const { return registerCount_; }

  [[nodiscard]] Label here() const { return static_cast<Label>(bytecode_.instructions.size()); }
  Label emit(Op op, std::uint32_t a = 0, std::uint32_t b = 0, std::uint32_t c = 0) {
    bytecode_.instructions.push_back({op, a, b, c});
    bytecode_.registersInUse.push_back(top_);
    return here() - 1;
  }
  Label emitFor(ir::NodeId source, Instruction instruction) {
    bytecode_.sources.emplace(here(), source);
    return emit(instruction.op, instruction.a, instruction.b, instruction.c);
  }
  void move(Register to, Register from) {
    if (to != from) emit(Op::Move, to, from);
  }
  void aim(std::span<const Label> jumps, Label target) {
    for (const Label jump : jumps) bytecode_.instructions[jump].c = target;
  }
  void land(Label jump) { aim({&jump, 1}, here()); }

 private:
  Bytecode& bytecode_;
  Register top_ = 0;
  std::uint32_t registerCount_ = 0;
};

}  // namespace dsec::runtime
