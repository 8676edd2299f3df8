#pragma once

// What `replaceFile` needs that differs between Linux and macOS. Each sets `errno` if it fails.

#include <string>

namespace dsec::host {

/// Gives the open file exactly the ACL and extended attributes of `path`. So it loses any that it
/// inherited from its folder.
bool copyAttributes(const std::string& path, int descriptor);

/// A private file in `folder` that vanishes unless it is named; -1 where there are none.
int openUnnamedFile(const std::string& folder);
bool nameFile(int descriptor, const std::string& path);

}  // namespace dsec::host
