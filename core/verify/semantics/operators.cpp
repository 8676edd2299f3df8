#include "core/verify/semantics/operators.h"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace dsec::verify {
namespace {

constexpr std::size_t kMaxStringBytes = 1U << 16U;

Term joined(Terms& terms, const std::string& left, const std::string& right) {
  if (left.size() + right.size() > kMaxStringBytes) throw TooLargeToFollow();
  return terms.string(left + right);
}

std::int64_t codePointsIn(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U;
  });
}

}  // namespace

Term applyOperator(Terms& terms, Operator op, std::span<const Term> operands) {
  const Term left = operands.front();
  const Term right = operands.back();
  const std::int64_t a = terms.integerOf(left);
  const std::int64_t b = terms.integerOf(right);
  // Unsigned arithmetic wraps around.
  const auto bitsA = static_cast<std::uint64_t>(a);
  const auto bitsB = static_cast<std::uint64_t>(b);
  const auto wrapped = [&](std::uint64_t bits) {
    return terms.integer(static_cast<std::int64_t>(bits));
  };
  switch (op) {
    case Operator::Not: return Terms::boolean(left == Terms::kFalse);
    case Operator::Equal: return Terms::boolean(left == right);
    case Operator::NotEqual: return Terms::boolean(left != right);
    case Operator::Less: return Terms::boolean(a < b);
    case Operator::LessEqual: return Terms::boolean(a <= b);
    case Operator::Greater: return Terms::boolean(a > b);
    case Operator::GreaterEqual: return Terms::boolean(a >= b);
    case Operator::Negate: return wrapped(0 - bitsA);
    case Operator::Add: return wrapped(bitsA + bitsB);
    case Operator::Subtract: return wrapped(bitsA - bitsB);
    case Operator::Multiply: return wrapped(bitsA * bitsB);
    // Dividing the least int by -1 would trap.
    case Operator::Divide: return b == -1 ? wrapped(0 - bitsA) : terms.integer(b == 0 ? 0 : a / b);
    case Operator::Remainder: return terms.integer(b == 0 ? a : b == -1 ? 0 : a % b);
    case Operator::Concat: return joined(terms, terms.stringOf(left), terms.stringOf(right));
    case Operator::StringOfInt: return terms.string(std::to_string(a));
    case Operator::StringLength: return terms.integer(codePointsIn(terms.stringOf(left)));
    case Operator::None:
    case Operator::And:
    case Operator::Or:
    case Operator::Cons: break;
  }
  throw std::logic_error("this operator is lowered to another form");
}

}  // namespace dsec::verify
