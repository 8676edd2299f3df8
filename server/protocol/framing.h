#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/protocol/pieces.h"

namespace dsec::server {

inline constexpr std::size_t kMaxMessageBytes = std::size_t{128} << 20U;

struct Frame {
  enum class Status : std::uint8_t { Complete, Malformed, TooLarge };
  Status status = Status::Complete;
  std::string body;
};

/// Cuts a stream of bytes into messages, wherever the reads happen to end.
///
/// After a fault it reports once, then looks for the next line that ends in a `Content-Length`
/// header. No such line can occur inside JSON, so a refused body is neither kept nor counted.
class Framer {
 public:
  std::vector<Frame> feed(std::string_view bytes);

 private:
  void takeBody(std::string_view& bytes);
  void takeHeader(std::string_view& bytes);
  void finishLine(std::string_view line);
  void finishHeaders();
  void reportFault(Frame::Status status);

  std::vector<Frame> frames_;
  std::string line_;
  std::string body_;
  std::optional<std::size_t> length_;
  bool inBody_ = false;
  bool sawHeader_ = false;
  bool recovering_ = false;
};

/// `body` with its header.
std::string framed(Pieces body);
inline std::string framed(std::string_view body) { return framed(Pieces{body}); }

}  // namespace dsec::server
