#include "tests/ide/fixtures.h"

#include "core/text/lines.h"
#include "tests/support/repository.h"

namespace dsec::test {

void expectCases(const std::string& name, const std::function<std::string(Project&)>& describe) {
  const std::string cases = readRepositoryFile("tests/ide/cases/" + name + ".txt");
  std::string snapshot;
  for (std::size_t start = 0; start < cases.size();) {
    const std::size_t body = cases.find('\n', start) + 1;
    const std::size_t end = std::min(cases.find("\n=== ", body), cases.size());
    const std::string text = cases.substr(body, end - body);
    Project project(text.starts_with("//- ") ? text : "import \"prelude.dsec\"\n" + text);
    snapshot += cases.substr(start, end - start) + "---\n" + describe(project) + "\n";
    start = end + 1;
  }
  snapshot.pop_back();
  expectSnapshot("tests/ide/snapshots/" + name + ".txt", snapshot);
}

std::string withEdits(const std::string& text, const std::vector<TextEdit>& edits) {
  std::vector<std::uint32_t> starts = laterLineStarts(text);
  starts.insert(starts.begin(), 0);
  std::string result;
  std::size_t copied = 0;
  for (const auto& [range, replacement] : edits) {
    result += text.substr(copied, starts.at(range.start.line) + range.start.column - copied);
    result += replacement;
    copied = starts.at(range.end.line) + range.end.column;
  }
  return result + text.substr(copied);
}

}  // namespace dsec::test
