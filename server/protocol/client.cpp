#include "server/protocol/client.h"

#include <utility>

namespace dsec::server {

void Client::reply(const Json& id, const Json& result) {
  const auto send = [&](std::string_view serialised) {
    environment_.send(
        {R"({"jsonrpc":"2.0","id":)", serialise(id), R"(,"result":)", serialised, "}"}, {});
  };
  if (!result.is_binary()) return send(serialise(result));
  const Json::binary_t& bytes = result.get_binary();
  send({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

void Client::replyError(const Json& id, ErrorCode code, std::string_view message) {
  const Json error{{"code", code}, {"message", message}};
  const std::string body = serialise({{"jsonrpc", "2.0"}, {"id", id}, {"error", error}});
  environment_.log(body);
  environment_.send({body}, {});
}

void Client::notify(std::string_view method, const Json& params, std::string topic) {
  environment_.send(
      {R"({"jsonrpc":"2.0","method":")", method, R"(","params":)", serialise(params), "}"},
      std::move(topic));
}

void Client::publishDiagnostics(const std::string& uri, std::optional<std::int32_t> version,
                                std::string_view diagnostics) {
  environment_.send(
      {R"({"jsonrpc":"2.0","method":"textDocument/publishDiagnostics","params":{"uri":)",
       serialise(uri), version ? R"(,"version":)" + std::to_string(*version) : "",
       R"(,"diagnostics":)", diagnostics, "}}"},
      uri);
}

void Client::showMessage(MessageType type, std::string_view text) {
  notify("window/showMessage", {{"type", type}, {"message", text}});
}

void Client::request(std::string_view method, const Json& params, OnResponse onResponse) {
  constexpr std::size_t kMaxAwaited = 256;
  const std::int64_t id = ++lastRequestId_;
  if (onResponse) awaited_.emplace(id, std::move(onResponse));
  if (awaited_.size() > kMaxAwaited) awaited_.erase(awaited_.begin());
  environment_.send(
      {serialise({{"jsonrpc", "2.0"}, {"id", id}, {"method", method}, {"params", params}})}, {});
}

void Client::requestRefresh(const std::string& method) {
  environment_.send({serialise({{"jsonrpc", "2.0"}, {"id", ++lastRequestId_}, {"method", method}})},
                    method);
}

void Client::takeResponse(const Message& response) {
  if (!response.id.is_number_integer()) return;
  const auto awaited = awaited_.extract(response.id.get<std::int64_t>());
  if (awaited) awaited.mapped()(response);
}

}  // namespace dsec::server
