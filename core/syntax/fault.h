#pragma once

#include <cstdint>
#include <memory>

#include "core/text/diagnostic.h"
#include "core/text/span.h"

namespace dsec {

struct WrongToken;

/// What parsing found wrong with a declaration. core/diagnostics/syntax has the words.
struct SyntaxFault {
  enum class Kind : std::uint8_t {
    WrongToken,      ///< `span` is the last token that was right.
    UnfinishedType,  ///< `span` is the word `type`.
    Unparsable,      ///< The parse table accepts what tree-sitter does not, which is a bug.
    IntegerTooLarge,
    ChainedComparison,  ///< `first` is the comparison before.
    CarriedFlow,        ///< `first` is the `let` or `fun`, and `second` the `;`.
    AtomicWithoutOperand,
    AtomicWithOperands,
    TooDeep,
    FileTooLarge,
    BoundTwice,  ///< `first` is the earlier name.
    HiddenCharacter,
    DiscardedLiteral,
    DiscardedName,
    DiscardedElement,  ///< The `1` of `[1; 2]`.
  };

  Kind kind = Kind::Unparsable;
  Span span;
  Span first;
  Span second;
  std::shared_ptr<const WrongToken> wrongToken;

  [[nodiscard]] DiagnosticCode code() const;
};

}  // namespace dsec
