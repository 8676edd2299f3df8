#include "tests/ide/fixtures.h"

#include "core/text/lines.h"
#include "tests/support/repository.h"

namespace dsec::test {

std::vector<Case> readCases(const std::string& name) {
  const std::string file = readRepositoryFile("tests/ide/cases/" + name + ".txt");
  std::vector<Case> cases;
  for (std::size_t start = 0; start < file.size();) {
    const std::size_t body = file.find('\n', start) + 1;
    const std::size_t end = std::min(file.find("\n=== ", body), file.size());
    const std::string text = file.substr(body, end - body);
    cases.push_back({file.substr(start, end - start),
                     text.starts_with("//- ") ? text : "import \"prelude.dsec\"\n" + text});
    start = end + 1;
  }
  return cases;
}

void expectCases(const std::string& name, const std::function<std::string(Project&)>& describe) {
  std::string snapshot;
  for (const Case& each : readCases(name)) {
    Project project(each.fixture);
    snapshot += each.written + "---\n" + describe(project) + "\n";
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
