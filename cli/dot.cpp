#include "cli/dot.h"

#include <fmt/format.h>

#include <vector>

#include "core/text/printable.h"

namespace dsec::cli {
namespace {

constexpr std::string_view kRefusedStyle = ", color=red3, fontcolor=red3, style=dashed";

/// Graphviz reads `\N` and `&lt;` even between quotes.
std::string dotString(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) {
    if (!text.empty()) text += "\\n";
    for (const char each : printable(line)) {
      if (each == '"' || each == '\\') text += '\\';
      text += each;
      if (each == '&') text += "amp;";
    }
  }
  return '"' + text + '"';
}

std::string dotMigration(const ide::Network::Move& move) {
  std::vector<std::string> label{move.thread, "declares " + move.effect};
  std::string_view style;
  if (move.refused) {
    label.push_back("refused: lacks " + move.lacking);
    style = kRefusedStyle;
  } else if (move.lacking != "{}") {
    label.push_back("needs " + move.lacking + " at run time");
    style = ", style=dashed";
  }
  return fmt::format("  {} -> {} [label={}{}];\n", dotString({move.from}), dotString({move.to}),
                     dotString(label), style);
}

}  // namespace

std::string renderDot(const ide::Network& network) {
  std::string text = "digraph network {\n  rankdir=LR;\n";
  for (const ide::Network::Domain& domain : network.domains) {
    const std::string policy = domain.allows ? "allows " + *domain.allows : "policy unknown";
    text += fmt::format("  {} [shape=box, label={}];\n", dotString({domain.name}),
                        dotString({domain.name, policy}));
  }
  // Two files may each have a thread of one name.
  std::size_t number = 0;
  for (const ide::Network::Thread& thread : network.threads) {
    const std::string node = dotString({fmt::format("thread {}", ++number)});
    std::vector<std::string> label{"declares " + thread.effect};
    if (!thread.admitted) label.emplace_back("not admitted");
    text += fmt::format("  {} [label={}];\n", node, dotString({thread.name}));
    text +=
        fmt::format("  {} -> {} [label={}, arrowhead=empty{}];\n", node, dotString({thread.domain}),
                    dotString(label), thread.admitted ? "" : kRefusedStyle);
  }
  for (const ide::Network::Move& move : network.migrations) text += dotMigration(move);
  return text + "}\n";
}

}  // namespace dsec::cli
