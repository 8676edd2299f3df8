#pragma once

// A shape is as much of a cell's type as it takes to choose contents for the cell. It looks like a
// value of that type: `false` for bool, 0 for int, "" for string, a tuple of shapes, or an
// anonymous cell. These are exact. A list or a function makes a shape open: two types may then
// share it.

#include "core/verify/semantics/program.h"

namespace dsec::verify {

/// Gives each var its shape, and makes up functions that keep within the bounds in its type.
void assignVarShapes(Program& program);

Term shapeOfValue(Program& program, Term value);
/// The shape with each open part replaced by Nil.
Term outlineOf(Terms& terms, Term shape);
inline bool isExactShape(Terms& terms, Term shape) { return outlineOf(terms, shape) == shape; }

LevelId levelOfCell(const Program& program, Term cell);
Term contentShapeOf(const Program& program, Term cell);

}  // namespace dsec::verify
