#include <algorithm>
#include <nlohmann/json.hpp>

#include "server/protocol/framing.h"
#include "server/session/in_process.h"
#include "tests/fuzz/targets/small_project.h"
#include "tests/fuzz/targets/targets.h"

namespace dsec::fuzz {
namespace {

std::string streamOf(std::string_view input) {
  std::string stream;
  while (!input.empty()) {
    const std::string_view line = input.substr(0, input.find('\n'));
    input.remove_prefix(std::min(line.size() + 1, input.size()));
    stream += line.starts_with('!') ? std::string(line.substr(1)) + "\r\n" : server::framed(line);
  }
  return stream;
}

std::vector<std::pair<server::Frame::Status, std::string>> framesOf(std::string_view stream,
                                                                    std::size_t chunkSize) {
  std::vector<std::pair<server::Frame::Status, std::string>> frames;
  server::Framer framer;
  for (std::size_t offset = 0; offset < stream.size(); offset += chunkSize) {
    for (server::Frame& frame : framer.feed(stream.substr(offset, chunkSize))) {
      frames.emplace_back(frame.status, std::move(frame.body));
    }
  }
  return frames;
}

}  // namespace

std::string messagesFault(std::string_view input) {
  const std::string stream = streamOf(input);
  const std::size_t chunkSize = input.size() % 4 == 0 ? stream.size() : 1 + input.size() % 61;
  if (framesOf(stream, chunkSize) != framesOf(stream, stream.size())) {
    return "the messages depend on where the reads end";
  }
  SmallProject files;
  const std::string output = server::serveInProcess(stream, chunkSize, files);
  std::string framedAgain;
  for (const auto& [status, body] : framesOf(output, output.size())) {
    framedAgain += server::framed(body);
    if (!nlohmann::json::accept(body)) return "this is not JSON: " + body;
    // With its quotes unescaped, neither can be an echo of the client's text.
    for (const char* failure :
         {R"("code":-32603)", R"("message":"this file was not checked: the checker)"}) {
      if (body.find(failure) != std::string::npos) return "the server failed: " + body;
    }
  }
  return framedAgain == output ? "" : "the output is not a row of messages";
}

}  // namespace dsec::fuzz
