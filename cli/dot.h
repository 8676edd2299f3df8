#pragma once

#include <string>

#include "core/ide/network.h"

namespace dsec::cli {

/// A Graphviz graph: a box for each domain, an oval for each thread, an arrow for each migration.
std::string renderDot(const ide::Network& network);

}  // namespace dsec::cli
