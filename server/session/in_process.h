#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "core/database/file_system.h"

namespace dsec::server {

/// Serves one whole conversation on the calling thread, and returns the bytes that were sent back.
/// `input` arrives `chunkSize` bytes at a time, and the server comes to rest after each. Nothing is
/// read but through `files`, no folder is searched, and commands are stopped early, so any input is
/// safe: this is the entry for fuzzing.
std::string serveInProcess(std::string_view input, std::size_t chunkSize, FileSystem& files);

}  // namespace dsec::server
