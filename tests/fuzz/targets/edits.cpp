#include <algorithm>
#include <charconv>
#include <set>
#include <utility>

#include "core/diagnostics/problems.h"
#include "core/ide/report.h"
#include "core/text/lines.h"
#include "core/text/utf8.h"
#include "tests/fuzz/targets/small_project.h"
#include "tests/fuzz/targets/targets.h"
#include "tests/invariants/invariants.h"

namespace dsec::fuzz {
namespace {

constexpr std::array kEditedPaths = {kMainPath, kImportedPath, kPreludePath};

/// Takes a space and a number off the front of `step`.
std::size_t takeNumber(std::string_view& step) {
  if (step.starts_with(' ')) step.remove_prefix(1);
  std::size_t number = 0;
  step.remove_prefix(std::from_chars(step.data(), step.data() + step.size(), number).ptr -
                     step.data());
  return number;
}

Position positionOf(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  return {static_cast<std::uint32_t>(countLineEnds(before)),
          static_cast<std::uint32_t>(before.size() - (before.find_last_of("\r\n") + 1))};
}

std::string reportsOf(const Workspace& workspace, FileId file) {
  std::string reports;
  for (const Problem& problem : problemsOf(workspace, file, Mechanism::Static)) {
    reports += ide::renderReport(workspace, problem.diagnostic);
  }
  return reports;
}

/// Uses a workspace as the server does: it asks again only about the files that are affected.
class EditSession {
 public:
  explicit EditSession(std::string mainText) : workspace_(disk_, executor_) {
    disk_.texts[kMainPath] = std::move(mainText);
    for (const char* path : kEditedPaths) stale_.insert(workspace_.load(path));
  }

  std::string stepFault(std::string_view step) {
    constexpr std::string_view kEditLetters = "mlpMLP";
    const char letter = step.empty() ? ' ' : step.front();
    const std::size_t index = kEditLetters.find(letter);
    if (index == std::string_view::npos) {
      changeLibrary(letter);
      return checkFault();
    }
    edit(kEditedPaths[index % kEditedPaths.size()], step.substr(1));
    if (index < kEditedPaths.size()) return checkFault();
    std::size_t polls = step.size() % 8;
    workspace_.update(workspace_.load(kMainPath), [&] { return polls == 0 || --polls == 0; });
    return {};
  }

  std::string checkFault() {
    for (const FileId file : workspace_.takeAffectedFiles()) stale_.insert(file);
    for (const FileId file : std::exchange(stale_, {})) {
      workspace_.update(file);
      published_[file] = reportsOf(workspace_, file);
    }
    SmallProject now = disk_;
    for (const auto& [path, text] : buffers_) now.texts[path] = text;
    Workspace fresh(now, executor_);
    for (const char* path : kEditedPaths) fresh.load(path);
    for (const char* path : kEditedPaths) {
      fresh.update(fresh.load(path));
      const std::string expected = reportsOf(fresh, fresh.load(path));
      const std::string& actual = published_[workspace_.load(path)];
      if (actual != expected) return "after the edits:\n" + actual + "from scratch:\n" + expected;
    }
    return {};
  }

 private:
  void edit(const std::string& path, std::string_view step) {
    const FileId file = workspace_.load(path);
    const auto [buffer, isNew] = buffers_.try_emplace(path, workspace_.source(file).text());
    std::string& text = buffer->second;
    if (isNew) workspace_.open(path, text);
    const std::size_t offset = takeNumber(step) % (text.size() + 1);
    const std::size_t length = std::min(takeNumber(step), text.size());
    const Range range{positionOf(text, offset), positionOf(text, offset + length)};
    const std::string_view replacement = step.substr(step.starts_with(' ') ? 1 : 0);
    const std::size_t begin = test::offsetOf(text, range.start);
    text.replace(begin, test::offsetOf(text, range.end) - begin, replacement);
    workspace_.edit(file, range, replacement);
    stale_.insert(file);
  }

  void changeLibrary(char letter) {
    const FileId library = workspace_.load(kImportedPath);
    if (letter == 'c' && buffers_.erase(kImportedPath) != 0) workspace_.close(library);
    if (letter == 'd') disk_.texts.erase(kImportedPath);
    if (letter == 'r') disk_.texts[kImportedPath] = SmallProject().texts[kImportedPath];
    workspace_.reload(library);
  }

  SmallProject disk_;
  Executor executor_;
  Workspace workspace_;
  std::map<std::string, std::string> buffers_;
  std::set<FileId> stale_;
  std::map<FileId, std::string> published_;
};

}  // namespace

std::string editsFault(std::string_view input) {
  // Editors send UTF-8 without a byte-order mark; other bytes are the business of `sourceFault`.
  if (!isValidUtf8(input) || input.find("\xEF\xBB\xBF") != std::string_view::npos) return {};
  std::size_t end = input.find(kStepMark);
  EditSession session{std::string(input.substr(0, end))};
  std::string fault = session.checkFault();
  while (fault.empty() && end != std::string_view::npos) {
    input.remove_prefix(end + kStepMark.size());
    end = input.find(kStepMark);
    fault = session.stepFault(input.substr(0, end));
  }
  return fault.empty() ? session.checkFault() : fault;
}

}  // namespace dsec::fuzz
