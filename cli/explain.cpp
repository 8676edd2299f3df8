#include "cli/explain.h"

#include <fmt/format.h>

#include <algorithm>

#include "cli/command.h"
#include "cli/diagnostics_page.h"
#include "cli/session.h"

namespace dsec::cli {
namespace {

std::string_view sectionOf(std::string_view page, std::string_view title) {
  const std::string heading = fmt::format("\n## {}\n", title);
  const std::size_t start = page.find(heading);
  if (start == std::string_view::npos) return "";
  page.remove_prefix(start + heading.size());
  return page.substr(0, page.find("\n## "));
}

/// `[text](page.md)` becomes `text (page.md in the manual)`, and a link within the page its text.
std::string withoutLinks(std::string line) {
  for (std::size_t middle = 0; (middle = line.find("](")) != std::string::npos;) {
    const std::size_t open = line.rfind('[', middle);
    const std::size_t close = line.find(')', middle);
    if (open == std::string::npos || close == std::string::npos) break;
    const std::string target = line.substr(middle + 2, close - middle - 2);
    const std::string page = target.substr(0, target.find('#'));
    line.replace(middle, close + 1 - middle, page.empty() ? "" : " (" + page + " in the manual)");
    line.erase(open, 1);
  }
  return line;
}

std::vector<std::string> cellsOf(std::string_view row) {
  std::vector<std::string> cells;
  for (std::size_t start = 2, end = 0; (end = row.find(" |", start)) != std::string_view::npos;
       start = end + 3) {
    cells.push_back(withoutLinks(std::string(row.substr(start, end - start))));
  }
  return cells;
}

/// Indents code. A table is too wide for a terminal, so it becomes a list with a line for each
/// cell, under the name of its column.
std::string forTerminal(std::string_view markdown) {
  std::string text;
  std::vector<std::string> columns;
  bool isCode = false;
  while (!markdown.empty()) {
    const std::string_view line = markdown.substr(0, markdown.find('\n'));
    markdown.remove_prefix(std::min(line.size() + 1, markdown.size()));
    if (line.starts_with("```")) {
      isCode = !isCode;
    } else if (isCode) {
      text += fmt::format("{}{}\n", line.empty() ? "" : "    ", line);
    } else if (!line.starts_with('|')) {
      columns.clear();
      text += withoutLinks(std::string(line)) + "\n";
    } else if (columns.empty()) {
      columns = cellsOf(line);
    } else if (const auto cells = cellsOf(line); cells.size() == columns.size()) {
      text += fmt::format("- {}: {}\n", columns[0], cells[0]);
      for (std::size_t index = 1; index < cells.size(); ++index) {
        text += fmt::format("  {}: {}\n", columns[index], cells[index]);
      }
    }
  }
  return text;
}

class ExplainCommand : public Command {
 public:
  void declare(Options& options) override {
    options.argument("CODE", code_, "A diagnostic's code, such as illegal-flow");
  }

  Exit run(Session& /*session*/) override {
    const std::optional<DiagnosticCode> code = codeNamed(code_);
    if (!code) {
      std::string known;
      for (const CodeInfo& info : allCodes()) {
        known += fmt::format("{}{}", known.empty() ? "" : ", ", info.name);
      }
      throw UsageError(fmt::format("unknown code `{}`; the codes are {}", code_, known));
    }
    const CodeInfo& info = infoOf(*code);
    print(fmt::format("{}[{}]: {}\n", info.severity == Severity::Error ? "error" : "warning",
                      info.name, info.summary));
    print(manualForTerminal(*code));
    return Exit::Success;
  }

 private:
  std::string code_;
};

const Registration<ExplainCommand> kExplainCommand("explain",
                                                   "Show the manual's entry for a diagnostic");

}  // namespace

std::string manualInMarkdown(DiagnosticCode code) {
  const std::string_view section = sectionOf(diagnosticsPage(), infoOf(code).name);
  return withoutLinks(
      std::string(section.substr(std::min(section.find_first_not_of('\n'), section.size()))));
}

std::string manualForTerminal(DiagnosticCode code) {
  return forTerminal(sectionOf(diagnosticsPage(), infoOf(code).name));
}

}  // namespace dsec::cli
