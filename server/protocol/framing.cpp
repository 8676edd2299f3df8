#include "server/protocol/framing.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <utility>

namespace dsec::server {
namespace {

constexpr std::string_view kLengthHeader = "content-length";
constexpr std::size_t kMaxHeaderBytes = 4096;

std::string_view withoutBlanks(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(kBlanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kBlanks) - first + 1);
}

bool endsInLengthHeader(std::string_view name) {
  if (name.size() < kLengthHeader.size()) return false;
  const std::string_view before = name.substr(0, name.size() - kLengthHeader.size());
  return !before.ends_with('-') &&
         std::equal(kLengthHeader.begin(), kLengthHeader.end(), name.begin() + before.size(),
                    [](char lower, unsigned char given) { return lower == std::tolower(given); });
}

/// Stops counting just past the limit, so that no number overflows.
std::optional<std::size_t> parseLength(std::string_view digits) {
  if (digits.empty()) return std::nullopt;
  std::size_t length = 0;
  for (const char digit : digits) {
    if (digit < '0' || digit > '9') return std::nullopt;
    length = std::min(length * 10 + static_cast<std::size_t>(digit - '0'), kMaxMessageBytes + 1);
  }
  return length;
}

}  // namespace

std::vector<Frame> Framer::feed(std::string_view bytes) {
  while (!bytes.empty()) {
    if (!inBody_) takeHeader(bytes);
    if (inBody_) takeBody(bytes);
  }
  return std::exchange(frames_, {});
}

void Framer::takeBody(std::string_view& bytes) {
  const std::size_t length = length_.value_or(0);
  const std::string_view part = bytes.substr(0, length - body_.size());
  body_ += part;
  bytes.remove_prefix(part.size());
  if (body_.size() < length) return;
  frames_.push_back({Frame::Status::Complete, std::exchange(body_, {})});
  length_.reset();
  inBody_ = false;
}

void Framer::takeHeader(std::string_view& bytes) {
  const std::size_t end = bytes.find('\n');
  const bool complete = end != std::string_view::npos;
  const std::string_view part = complete ? bytes.substr(0, end + 1) : bytes;
  bytes.remove_prefix(part.size());
  line_ += part.substr(part.size() - std::min(part.size(), kMaxHeaderBytes));
  if (line_.size() > kMaxHeaderBytes) line_.erase(0, line_.size() - kMaxHeaderBytes);
  if (!complete) return;
  finishLine(withoutBlanks(line_));
  line_.clear();
}

void Framer::finishLine(std::string_view line) {
  if (line.empty()) return finishHeaders();
  sawHeader_ = true;
  const std::size_t colon = line.rfind(':');
  if (colon == std::string_view::npos || !endsInLengthHeader(line.substr(0, colon))) return;
  length_ = parseLength(withoutBlanks(line.substr(colon + 1)));
  if (!length_) return;
  if (colon != kLengthHeader.size()) reportFault(Frame::Status::Malformed);
  recovering_ = false;
}

void Framer::finishHeaders() {
  if (!std::exchange(sawHeader_, false)) return;
  if (!length_) {
    reportFault(Frame::Status::Malformed);
  } else if (*length_ > kMaxMessageBytes) {
    length_.reset();
    reportFault(Frame::Status::TooLarge);
  } else {
    inBody_ = true;
  }
}

void Framer::reportFault(Frame::Status status) {
  if (!std::exchange(recovering_, true)) frames_.push_back({status, ""});
}

std::string framed(Pieces body) {
  return concatenated(body, fmt::format("Content-Length: {}\r\n\r\n", sizeOf(body)));
}

}  // namespace dsec::server
