#pragma once

#include <boost/asio/write.hpp>

#include "api/net/asio_types.hpp"
#include "api/net/stream.hpp"

namespace quintet::net {

class PlainStream : public Stream {
 public:
  explicit PlainStream(Socket socket) : socket_(std::move(socket)) {
    ErrorCode ignored;
    socket_.non_blocking(true, ignored);
    socket_.set_option(asio::ip::tcp::no_delay(true), ignored);
  }

  void read_some(std::span<char> into, std::function<void(std::size_t)> done) override {
    socket_.async_read_some(asio::buffer(into.data(), into.size()),
                            [done = std::move(done)](ErrorCode, std::size_t size) { done(size); });
  }

  std::size_t try_write(std::string_view bytes) override {
    ErrorCode ignored;  // `write` will meet it again
    return socket_.write_some(asio::buffer(bytes), ignored);
  }

  void write(std::string_view bytes, std::function<void(bool)> done) override {
    write_to(socket_, bytes, std::move(done));
  }

  void end_output(std::function<void()> done) override {
    ErrorCode ignored;
    socket_.shutdown(Socket::shutdown_send, ignored);
    done();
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

  static void write_to(auto& stream, std::string_view bytes, std::function<void(bool)> done) {
    asio::async_write(stream, asio::buffer(bytes),
                      [done = std::move(done)](ErrorCode error, std::size_t) { done(!error); });
  }

 private:
  Socket socket_;
};

}  // namespace quintet::net
