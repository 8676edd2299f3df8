#pragma once

#include <string>
#include <string_view>

namespace dsec::host {

/// A path as part of a URI: escapes all but ASCII letters, digits and `/-._~`.
std::string percentEncoded(std::string_view path);
/// A `%` that starts no escape stands for itself, as some editors mean it to.
std::string percentDecoded(std::string_view text);

}  // namespace dsec::host
