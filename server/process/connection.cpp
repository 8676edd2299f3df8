#include "server/process/connection.h"

#include <fmt/format.h>
#include <poll.h>

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/local/stream_protocol.hpp>
#include <stdexcept>

namespace dsec::server {

Connection connectToPort(std::uint16_t port) {
  asio::io_context context;
  asio::error_code refusal;
  for (const asio::ip::address& address : {asio::ip::address(asio::ip::address_v4::loopback()),
                                           asio::ip::address(asio::ip::address_v6::loopback())}) {
    asio::ip::tcp::socket socket(context);
    asio::error_code error;
    if (!socket.connect({address, port}, error)) {
      socket.set_option(asio::ip::tcp::no_delay(true));
      const int descriptor = socket.release();
      return {descriptor, descriptor};
    }
    if (!refusal) refusal = error;
  }
  throw std::runtime_error(fmt::format("cannot connect to port {}: {}", port, refusal.message()));
}

Connection connectToPipe(const std::string& path) {
  asio::io_context context;
  asio::local::stream_protocol::socket socket(context);
  try {
    socket.connect(asio::local::stream_protocol::endpoint(path));
  } catch (const asio::system_error& error) {
    throw std::runtime_error(fmt::format("cannot connect to {}: {}", path, error.code().message()));
  }
  const int descriptor = socket.release();
  return {descriptor, descriptor};
}

bool isReadyFor(int descriptor, short events, int timeoutMilliseconds) {
  pollfd entry{descriptor, events, 0};
  return poll(&entry, 1, timeoutMilliseconds) > 0;
}

}  // namespace dsec::server
