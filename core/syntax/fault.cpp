#include "core/syntax/fault.h"

#include <stdexcept>

namespace dsec {

DiagnosticCode SyntaxFault::code() const {
  switch (kind) {
    case Kind::WrongToken:
    case Kind::UnfinishedType:
    case Kind::Unparsable:
    case Kind::IntegerTooLarge:
    case Kind::ChainedComparison:
    case Kind::CarriedFlow:
    case Kind::AtomicWithoutOperand:
    case Kind::AtomicWithOperands: return DiagnosticCode::SyntaxError;
    case Kind::TooDeep:
    case Kind::FileTooLarge: return DiagnosticCode::LimitExceeded;
    case Kind::BoundTwice: return DiagnosticCode::DuplicateName;
    case Kind::HiddenCharacter: return DiagnosticCode::HiddenCharacter;
    case Kind::DiscardedLiteral:
    case Kind::DiscardedName:
    case Kind::DiscardedElement: return DiagnosticCode::DiscardedValue;
  }
  throw std::logic_error("not a kind of fault");
}

}  // namespace dsec
