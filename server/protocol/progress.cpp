#include "server/protocol/progress.h"

#include <fmt/format.h>

#include <utility>

namespace dsec::server {

std::shared_ptr<Progress> Progress::begin(Client& client, std::string title,
                                          const Json& clientToken) {
  auto progress = std::make_shared<Progress>(client, std::move(title));
  if (clientToken.is_string() || clientToken.is_number_integer()) {
    progress->token_ = clientToken;
    progress->show();
  } else if (client.can().progress) {
    progress->token_ = fmt::format("dsec/{}", client.nextRequestId());
    client.request("window/workDoneProgress/create", {{"token", progress->token_}},
                   [progress](const Message& response) {
                     if (!response.failed) progress->show();
                   });
  }
  return progress;
}

void Progress::show() {
  shown_ = true;
  sendValue({{"kind", "begin"}, {"title", title_}, {"cancellable", true}});
  if (ended_) sendValue({{"kind", "end"}});
}

void Progress::report(std::string_view message, std::optional<std::size_t> percentage) {
  if (!shown_ || ended_) return;
  Json value{{"kind", "report"}, {"message", message}};
  if (percentage) value["percentage"] = *percentage;
  sendValue(std::move(value), "progress " + serialise(token_));
}

void Progress::end() {
  if (!std::exchange(ended_, true) && shown_) sendValue({{"kind", "end"}});
}

void Progress::sendValue(Json value, std::string topic) {
  client_.notify("$/progress", {{"token", token_}, {"value", std::move(value)}}, std::move(topic));
}

}  // namespace dsec::server
