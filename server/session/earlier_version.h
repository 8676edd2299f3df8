#pragma once

#include <cstdint>
#include <vector>

#include "server/project/project.h"

namespace dsec::server {

/// The way back from a document's present text to the text that a request was asked about.
class EarlierVersion {
 public:
  /// While one lasts, the document has its earlier text and version.
  class Visit {
   public:
    Visit(Project& project, Document& document, EarlierVersion& earlier);
    Visit(const Visit&) = delete;
    Visit& operator=(const Visit&) = delete;
    ~Visit();

   private:
    Project& project_;
    Document& document_;
    EarlierVersion& earlier_;
    std::size_t untouched_;  ///< How many of the changes have not been taken back.
  };

  /// `lines` are about to change in the document, which is still at `version`.
  void noteChange(std::int32_t version, const Excerpt& lines);
  [[nodiscard]] bool isPresent() const { return changes_.empty(); }
  /// Whether going back would take so long that an edit might have to wait for it.
  [[nodiscard]] bool isTooFarBack() const;

 private:
  std::int32_t version_ = 0;
  std::vector<Excerpt> changes_;  ///< Oldest first, each with the text from before it.
};

}  // namespace dsec::server
