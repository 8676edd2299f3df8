#pragma once

#include <string>

namespace dsec::test {

/// Reads a file by its path from the top of the repository.
std::string readRepositoryFile(const std::string& path);

/// Compares `actual` with the file at `path` from the top of the repository, or rewrites that file
/// when DSEC_UPDATE_SNAPSHOTS is set.
void expectSnapshot(const std::string& path, const std::string& actual);

}  // namespace dsec::test
