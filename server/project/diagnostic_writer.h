#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "server/project/translator.h"

namespace dsec::server {

/// Writes one file's diagnostics as the protocol's JSON. A file may have thousands and all are sent
/// at each edit, so it builds no tree, and escapes a problem's words only the first time.
class DiagnosticWriter {
 public:
  DiagnosticWriter(const Project& project, const Capabilities& can)
      : project_(project), can_(can) {}

  /// A JSON array.
  std::string write(const SharedProblems& problems);
  std::string write(const Diagnostic& diagnostic) const;

 private:
  /// The columns of a range as the client counts them. Finding them means fetching its lines.
  struct Columns {
    Span inBytes{kNone, kNone};  ///< What they were found for.
    Span forClient;
  };
  /// What stays the same while a problem only moves. The texts are JSON strings.
  struct Words {
    std::string message;
    std::vector<std::string> related;
    std::vector<Columns> columns;  ///< For each related place, and last for its own.
  };

  static Words wordsOf(const Diagnostic& diagnostic);
  void append(const Diagnostic& diagnostic, Words& words, Translator& translator,
              std::string& json) const;
  void appendRange(const Location& location, Columns& columns, Translator& translator,
                   std::string& json) const;
  void appendRelatedLines(const Diagnostic& diagnostic, const Words& words,
                          std::string& json) const;

  const Project& project_;
  const Capabilities& can_;
  std::unordered_map<std::uint64_t, Words> lastWords_;  ///< By `Problem::wordsId`.
  std::size_t lastSize_ = 0;
};

}  // namespace dsec::server
