#pragma once

// Levels, policies and code in plain words, for messages, hover and the titles of fixes.

#include <cstddef>
#include <string>
#include <string_view>

#include "core/database/workspace.h"
#include "core/diagnostics/problem.h"
#include "core/text/phrases.h"

namespace dsec {

/// At most `bytes` of `text`, and `…` if there was more.
std::string clipped(std::string_view text, std::size_t bytes);

/// "everyone", "nobody", or the readers by name.
std::string showReaders(const Lattice& lattice, LevelId level);
/// "insurer may learn what doctor may read", for each principal that the policy releases.
std::string showReleases(const Lattice& lattice, PolicyId policy);
/// The code, in backticks.
std::string codeAt(const Workspace& workspace, Place code);
/// "`if`", "`&&`", or "call".
std::string nameOfConstruct(const Workspace& workspace, Place construct);
/// "`f`" for `f a b`; "this function" where it has no name.
std::string nameOfCallee(const Workspace& workspace, Place call);
/// "the call of `f`"; "the call" where the function has no name.
std::string nameOfCall(const Workspace& workspace, Place call);
/// "the `if`", or as `nameOfCall`.
std::string nameOfCode(const Workspace& workspace, Place code);
/// "`salary`", "the thread's position", "what `!hook` reads" or "data of level `High`".
std::string nameOfSecret(const Workspace& workspace, FileId file, const Problem::Leak& leak);

}  // namespace dsec
