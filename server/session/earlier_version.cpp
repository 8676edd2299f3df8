#include "server/session/earlier_version.h"

#include <exception>
#include <utility>

namespace dsec::server {

EarlierVersion::Visit::Visit(Project& project, Document& document, EarlierVersion& earlier)
    : project_(project),
      document_(document),
      earlier_(earlier),
      untouched_(earlier.changes_.size()) {
  std::swap(document_.version, earlier_.version_);
  try {
    for (; untouched_ > 0; --untouched_) {
      project_.swapText(document_.file, earlier_.changes_[untouched_ - 1]);
    }
  } catch (const std::exception&) {
    document_.outOfSync = true;
  }
}

EarlierVersion::Visit::~Visit() {
  std::swap(document_.version, earlier_.version_);
  try {
    for (; untouched_ < earlier_.changes_.size(); ++untouched_) {
      project_.swapText(document_.file, earlier_.changes_[untouched_]);
    }
  } catch (const std::exception&) {
    document_.outOfSync = true;
  }
}

void EarlierVersion::noteChange(std::int32_t version, const Excerpt& lines) {
  if (changes_.empty()) version_ = version;
  // Typing stays within the same few lines, whose oldest text is all that is needed.
  if (changes_.empty() || !changes_.back().covers(lines)) changes_.push_back(lines);
}

bool EarlierVersion::isTooFarBack() const {
  constexpr std::size_t kMaxChanges = 64;
  constexpr std::size_t kMaxBytes = std::size_t{1} << 20U;
  std::size_t bytes = 0;
  for (const Excerpt& change : changes_) bytes += change.text.size();
  return changes_.size() > kMaxChanges || bytes > kMaxBytes;
}

}  // namespace dsec::server
