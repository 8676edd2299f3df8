#include "cli/table.h"

#include <algorithm>

#include "core/text/printable.h"

namespace dsec::cli {

std::string renderTable(const std::vector<TableRow>& rows) {
  // A wider cell pushes the rest of its own row along, and leaves the other rows as they are.
  constexpr std::size_t kWidestColumn = 48;
  std::vector<std::size_t> widths;
  for (const TableRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::size_t width = printedWidth(row[column]);
      if (width <= kWidestColumn) widths[column] = std::max(widths[column], width);
    }
  }
  std::string text;
  for (const TableRow& row : rows) {
    std::string line;
    for (std::size_t column = 0; column < row.size(); ++column) {
      line += printable(row[column]);
      line.append(widths[column] - std::min(widths[column], printedWidth(row[column])) + 2, ' ');
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return text;
}

}  // namespace dsec::cli
