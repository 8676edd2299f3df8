#pragma once

// How what a value carries is laid out, by its type.
//
// A recursive type is folded, so that it has finitely many parts: a tree has one set for all its
// constructors and one for each payload, as a list has one for its shape and one for its elements.

#include "core/security/effect_types.h"

namespace dsec {

bool mayHaveParts(const Shapes& shapes, ShapeId shape);

/// `reads` in the simplest form for its type. The one value of `unit` can tell nothing.
Reads fitted(EffectTypes& types, Reads reads, ShapeId shape);

/// What a field or a payload of `value` carries.
Reads memberOf(EffectTypes& types, Reads value, MemberRef member);

/// What a record or variant carries on account of one field or payload.
Reads asMember(EffectTypes& types, Reads content, MemberRef member);

/// The reads that decide which functions `value` holds: through data, captured names and the
/// choice of a cell that holds functions.
Reads codeIn(EffectTypes& types, Reads value, ShapeId shape);

}  // namespace dsec
