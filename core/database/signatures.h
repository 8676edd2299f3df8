#pragma once

#include "core/database/database.h"

namespace dsec {

/// The meaning of a level, policy, domain, var or thread, none of which depends on any code.
MeaningPtr signatureOf(Catalogue& catalogue, const FileState& file, const Resolved& names);

MeaningPtr meaningWith(DeclKind kind, Scheme scheme, LevelId level = kNone);

}  // namespace dsec
