#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/names/symbol.h"

namespace dsec::runtime {

/// A value as it goes into a run or comes out of one, independent of the machine's heap.
struct Datum {
  /// `Omitted` stands for the rest of a value that is too large to copy out.
  enum class Kind : std::uint8_t {
    Unit,
    Bool,
    Int,
    String,
    Tuple,
    List,
    Record,
    Variant,
    Cell,
    Function,
    Omitted
  };

  Kind kind = Kind::Unit;
  std::int64_t number = 0;  ///< Bool: 0 or 1. Int.
  std::string
      text;  ///< String. Variant: its constructor. Omitted: how it starts, if it is a string.
  /// Tuple, List: the elements. Record: its fields' values. Variant: any payload. Cell: the
  /// content.
  std::vector<Datum> parts;
  std::vector<std::string> fields;  ///< Record: the name of each part.
  DeclRef type;                     ///< Record, Variant: only needed on the way in.
};

/// In source syntax, as far as there is any. Control characters are shown as `<U+001B>`.
std::string show(const Datum& datum);

}  // namespace dsec::runtime
