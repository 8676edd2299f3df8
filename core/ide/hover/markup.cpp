#include <algorithm>
#include <cctype>

#include "core/ide/hover/hover.h"
#include "core/text/lines.h"
#include "core/text/printable.h"

namespace dsec::ide {
namespace {

/// Only what could be markup is escaped, because some editors show the backslashes.
bool isMarkupAt(std::string_view line, std::size_t at) {
  const auto isWordAt = [line](std::size_t index) {
    return index < line.size() && std::isalnum(static_cast<unsigned char>(line[index])) != 0;
  };
  const std::string_view before = line.substr(0, at);
  const bool endsNumbering = at > 0 && line.find_first_not_of("0123456789") == at;
  switch (line[at]) {
    case '_': return !isWordAt(at - 1) || !isWordAt(at + 1);
    case '@': return isWordAt(at - 1);
    case ':': return line.substr(at).starts_with("://");
    case '.': return endsNumbering || before.ends_with("www");
    case ')': return endsNumbering;
    case '#':
    case '+':
    case '-':
    case '=': return at == 0;
    default: return std::string_view("\\`*[]<>&~|$").find(line[at]) != std::string_view::npos;
  }
}

std::string escapedForMarkdown(std::string_view line) {
  std::string text;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (isMarkupAt(line, at)) text += '\\';
    text += line[at];
  }
  return text;
}

/// What stands between backticks stays code.
std::string factAsMarkdown(std::string_view fact) {
  std::string text;
  while (true) {
    const std::size_t open = fact.find('`');
    const std::size_t close = open == std::string_view::npos ? open : fact.find('`', open + 1);
    if (close == std::string_view::npos) return text + escapedForMarkdown(fact);
    text += escapedForMarkdown(fact.substr(0, open));
    text += fact.substr(open, close + 1 - open);
    fact.remove_prefix(close + 1);
  }
}

std::vector<std::string> printableLines(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    const std::size_t end = endOfLine(text, 0);
    lines.push_back(printable(text.substr(0, end)));
    text.remove_prefix(std::min(text.size(), end + (text.substr(end, 2) == "\r\n" ? 2 : 1)));
  }
  return lines;
}

}  // namespace

std::string renderMarkdown(const Hover& hover) {
  std::string text = "```dsec\n" + printable(hover.signature) + "\n```\n";
  if (!hover.facts.empty()) text += '\n';
  for (const std::string& fact : hover.facts) text += "- " + factAsMarkdown(printable(fact)) + "\n";
  if (!hover.documentation.empty()) text += "\n---\n\n";
  for (std::string& line : printableLines(hover.documentation)) {
    // Indentation would start a block of code.
    text += escapedForMarkdown(line.erase(0, line.find_first_not_of(' '))) + "\n";
  }
  text.pop_back();
  return text;
}

std::string renderPlainText(const Hover& hover) {
  std::string text = printable(hover.signature);
  if (!hover.facts.empty()) text += '\n';
  for (const std::string& fact : hover.facts) text += "\n" + printable(fact);
  if (!hover.documentation.empty()) text += '\n';
  for (const std::string& line : printableLines(hover.documentation)) text += "\n" + line;
  return text;
}

}  // namespace dsec::ide
