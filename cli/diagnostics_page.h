#pragma once

#include <string_view>

namespace dsec::cli {

/// docs/diagnostics.md, as it was when the program was built.
std::string_view diagnosticsPage();

}  // namespace dsec::cli
