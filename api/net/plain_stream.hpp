#pragma once

#include <boost/asio/write.hpp>
#include <netinet/tcp.h>
#include <poll.h>

#include "api/net/asio_types.hpp"
#include "api/net/stream.hpp"

namespace quintet::net {

class PlainStream : public Stream {
 public:
  explicit PlainStream(Socket socket) : socket_(std::move(socket)) {
    ErrorCode ignored;
    socket_.non_blocking(true, ignored);
    socket_.set_option(asio::ip::tcp::no_delay(true), ignored);
    // Without this limit, the kernel would buffer megabytes for each peer that does not read.
    const int max_unsent = max_first_write;
    setsockopt(socket_.native_handle(), IPPROTO_TCP, TCP_NOTSENT_LOWAT, &max_unsent, sizeof(int));
  }

  void read_some(std::span<char> into, std::function<void(std::size_t)> done) override {
    socket_.async_read_some(asio::buffer(into.data(), into.size()),
                            [done = std::move(done)](ErrorCode, std::size_t size) { done(size); });
  }

  std::size_t try_write(std::string_view bytes) override {
    // An error can be ignored here, because the `write_some` that follows will get it too.
    ErrorCode ignored;
    return socket_.write_some(asio::buffer(bytes, max_first_write), ignored);
  }

  void write_some(std::string_view bytes, std::function<void(std::size_t)> done) override {
    write_to(socket_, bytes, std::move(done));
  }

  void end_output(std::function<void()> done) override {
    ErrorCode ignored;
    socket_.shutdown(Socket::shutdown_send, ignored);
    done();
  }

  PeerState peer_state() override {
    pollfd socket{socket_.native_handle(), POLLRDHUP};
    if (poll(&socket, 1, 0) <= 0) {
      return PeerState::open;
    }
    return socket.revents == POLLRDHUP ? PeerState::has_ended_output : PeerState::is_gone;
  }

  Address local_address() const override {
    ErrorCode ignored;
    return from_asio(socket_.local_endpoint(ignored)).address;
  }

  void close() override {
    ErrorCode ignored;
    socket_.close(ignored);
  }

 protected:
  Socket& socket() { return socket_; }

  static auto completion_for(std::function<void(std::size_t)> done) {
    return [done = std::move(done)](ErrorCode error, std::size_t size) { done(error ? 0 : size); };
  }

  static void write_to(auto& stream, std::string_view bytes,
                       std::function<void(std::size_t)> done) {
    asio::async_write(stream, asio::buffer(bytes, max_write), completion_for(std::move(done)));
  }

 private:
  // Writes are bounded because the loop's other connections wait while the kernel copies. The first
  // write may be larger, so that a typical bulk response needs only one.
  static constexpr std::size_t max_first_write = 256 * 1024;
  static constexpr std::size_t max_write = 64 * 1024;

  Socket socket_;
};

}  // namespace quintet::net
