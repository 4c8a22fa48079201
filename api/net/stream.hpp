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

  /// `done` gets the number of bytes read, which is 0 at the end of the stream or on an error.
  virtual void read_some(std::span<char> into, std::function<void(std::size_t)> done) = 0;

  /// Writes what it can without waiting, which may be nothing, and returns how much.
  virtual std::size_t try_write(std::string_view bytes) = 0;
  /// `done` gets the number of bytes written, which is 0 on an error.
  virtual void write_some(std::string_view bytes, std::function<void(std::size_t)> done) = 0;

  /// Tells the peer that nothing more will be sent. Later reads bypass TLS, so their bytes are only
  /// fit to be discarded.
  virtual void end_output(std::function<void()> done) = 0;

  /// What can be told of the peer without reading. One that has ended its output may still read.
  enum class PeerState { open, has_ended_output, is_gone };
  virtual PeerState peer_state() { return PeerState::open; }

  virtual Address local_address() const = 0;

  /// Closes the socket. A read or write that is in progress fails.
  virtual void close() = 0;
};

/// Returns the size of the whole message that `bytes` starts with.
using Framer = std::size_t (*)(std::string_view bytes);

}  // namespace quintet::net
