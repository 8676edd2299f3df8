#include "core/syntax/reading.h"

#include "core/text/utf8.h"

namespace dsec {

Reading guessReading(std::string_view name) {
  return startsWithCapital(name) ? Reading::Constructor : readingOfUndeclared(name, true);
}

Reading readingOfUndeclared(std::string_view name, bool isInLibrary) {
  const bool isBuiltIn = name == kAtomicWord || name == kTypeWord ||
                         (isInLibrary && (name == kStringOfIntWord || name == kStringLengthWord));
  return isBuiltIn ? Reading::BuiltIn : Reading::Ordinary;
}

}  // namespace dsec
