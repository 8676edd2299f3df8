#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>

#include "server/protocol/framing.h"
#include "server/protocol/json.h"

namespace dsec::server {

enum class ErrorCode : std::int32_t {
  ParseError = -32700,
  InvalidRequest = -32600,
  MethodNotFound = -32601,
  InvalidParams = -32602,
  InternalError = -32603,
  ServerNotInitialized = -32002,
  RequestCancelled = -32800,
  ContentModified = -32801,
  RequestFailed = -32803,
};

/// Thrown by a handler to refuse its request.
class RequestError : public std::runtime_error {
 public:
  RequestError(ErrorCode code, const std::string& message)
      : std::runtime_error(message), code_(code) {}
  [[nodiscard]] ErrorCode code() const { return code_; }

 private:
  ErrorCode code_;
};

/// One message from the client.
struct Message {
  enum class Kind : std::uint8_t { Request, Notification, Response, Invalid, TooLarge };

  Kind kind = Kind::Invalid;
  Json id;
  std::string method;
  Json params;  ///< Of a response: its result, or null if it failed.
  /// Invalid and TooLarge: the reply.
  ErrorCode errorCode = ErrorCode::InvalidRequest;
  std::string error;
  bool failed = false;       ///< A response with an error.
  bool mayHideEdit = false;  ///< Invalid and TooLarge.
  std::size_t bytes = 0;

  /// Whether it makes the analysis of some document out of date.
  [[nodiscard]] bool isEdit() const { return method == "textDocument/didChange"; }
  [[nodiscard]] bool isCancellation() const { return method == "$/cancelRequest"; }
  /// Null unless it is about a document.
  [[nodiscard]] const Json& documentUri() const;
};

Message decodeMessage(Frame frame);

}  // namespace dsec::server
