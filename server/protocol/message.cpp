#include "server/protocol/message.h"

#include <fmt/format.h>

#include <new>
#include <utility>

namespace dsec::server {
namespace {

Message invalidMessage(ErrorCode code, std::string error, Json id = nullptr) {
  return {.id = std::move(id), .errorCode = code, .error = std::move(error)};
}

Message oversizedMessage(std::string error) {
  return {.kind = Message::Kind::TooLarge, .error = std::move(error), .mayHideEdit = true};
}

Json takeMember(Json& object, std::string_view key) {
  const auto found = object.find(key);
  return found == object.end() ? Json() : std::move(*found);
}

Message classifyMessage(ParsedJson parsed) {
  constexpr ErrorCode kInvalid = ErrorCode::InvalidRequest;
  Json& body = parsed.value;
  const bool hasId = body.contains("id");
  Json id = takeMember(body, "id");
  if (!id.is_string() && !id.is_number_integer()) id = nullptr;

  if (parsed.tooDeep) {
    return invalidMessage(kInvalid, fmt::format("JSON is nested more than {} deep", kMaxJsonDepth),
                          std::move(id));
  }
  if (body.is_discarded()) return invalidMessage(ErrorCode::ParseError, "the message is not JSON");
  const Json& method = valueAt(body, {"method"});
  if (method.is_null() && (body.contains("result") || body.contains("error"))) {
    return {.kind = Message::Kind::Response,
            .id = std::move(id),
            .params = takeMember(body, "result"),
            .failed = !valueAt(body, {"error"}).is_null()};
  }
  if (!method.is_string()) return invalidMessage(kInvalid, "the message has no method", id);
  if (hasId && id.is_null()) return invalidMessage(kInvalid, "an id is an integer or a string");
  return {.kind = hasId ? Message::Kind::Request : Message::Kind::Notification,
          .id = std::move(id),
          .method = stringOf(method),
          .params = takeMember(body, "params")};
}

}  // namespace

const Json& Message::documentUri() const {
  for (const char* holder : {"textDocument", "item"}) {
    if (params.contains(holder)) return valueAt(params, {holder, "uri"});
  }
  return valueAt(params, {"uri"});
}

Message decodeMessage(Frame frame) {
  if (frame.status == Frame::Status::TooLarge) {
    return oversizedMessage(
        fmt::format("the message is larger than {} MiB", kMaxMessageBytes >> 20U));
  }
  if (frame.status == Frame::Status::Malformed) {
    Message message = invalidMessage(ErrorCode::ParseError, "expected a Content-Length header");
    message.mayHideEdit = true;
    return message;
  }
  try {
    const std::size_t bytes = frame.body.size();
    const bool namesEdit = frame.body.find("didChange") != std::string::npos;
    Message message = classifyMessage(parseJson(std::move(frame.body)));
    message.mayHideEdit = namesEdit && message.kind == Message::Kind::Invalid;
    message.bytes = bytes;
    return message;
  } catch (const std::bad_alloc&) {
    return oversizedMessage("the message does not fit in memory");
  }
}

}  // namespace dsec::server
