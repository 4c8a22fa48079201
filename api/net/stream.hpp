#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "api/net/endpoint.hpp"

namespace quintet::net {

/// A connected socket, with or without TLS. One read and one write may be in progress at once.
/// Their `done` is called later, on the socket's thread; the stream and the bytes must live until
/// then.
class Stream {
 public:
  virtual ~Stream() = default;

  /// `done` gets 0 at the end of the stream, or on a fault.
  virtual void read_some(std::span<char> into, std::function<void(std::size_t)> done) = 0;

  /// Writes what it can without waiting, which may be nothing, and returns how much.
  virtual std::size_t try_write(std::string_view bytes) = 0;
  /// `done` gets how much was written, which is 0 on a fault.
  virtual void write_some(std::string_view bytes, std::function<void(std::size_t)> done) = 0;

  /// Tells the peer that nothing more will come. Later reads return bytes of no meaning.
  virtual void end_output(std::function<void()> done) = 0;

  virtual Address local_address() const = 0;

  /// Fails whatever is in progress.
  virtual void close() = 0;
};

/// The size of the whole message that `bytes` start with.
using Framer = std::size_t (*)(std::string_view bytes);

}  // namespace quintet::net
