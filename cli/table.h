#pragma once

#include <string>
#include <vector>

namespace dsec::cli {

using TableRow = std::vector<std::string>;

/// A line for each row, with the columns aligned and every cell made printable.
std::string renderTable(const std::vector<TableRow>& rows);

}  // namespace dsec::cli
