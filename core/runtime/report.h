#pragma once

#include <functional>
#include <string>

#include "core/runtime/run.h"

namespace dsec::runtime {

/// How a file is to be called in output.
using FileNamer = std::function<std::string(FileId)>;

/// What a user can ask for in order to get more, as the caller's interface spells it. An empty one
/// is not offered.
struct OptionNames {
  std::string wholeValues;
  std::string maxSteps;
  std::string maxMemory;
};

/// The store, the threads and how the run ended, as lines of plain text.
std::string renderResult(const RunResult& result, const FileNamer& fileName,
                         const OptionNames& options = {});
/// One line, with its line end.
std::string renderEvent(const TraceEvent& event, const FileNamer& fileName);
// Each is one sentence, without the place.
std::string describe(const Refusal& refusal);
std::string describe(const Wait& wait);
/// As a policy in source syntax; empty if the effect was too large to infer.
std::string showLacking(const Refusal& refusal);

}  // namespace dsec::runtime
