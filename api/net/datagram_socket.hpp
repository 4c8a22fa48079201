#pragma once

#include <filesystem>
#include <optional>

#include "auc/base/executor.hpp"

namespace boost::asio {
class io_context;
}

namespace quintet::net {

/// A non-blocking Unix datagram socket. Only its executor's thread may use it.
class DatagramSocket {
 public:
  static constexpr std::size_t max_bytes = 1024;

  struct Datagram {
    /// The payload is truncated to max_bytes + 1, so that the reader can tell if it was too long.
    std::string bytes;
    /// The sender's raw socket address. It has no path if the sender's socket is not bound.
    std::string sender;
  };

  /// Creates the socket file with mode 0660. The destructor removes it. Throws std::runtime_error.
  static std::unique_ptr<DatagramSocket> bind(const std::filesystem::path& path,
                                              boost::asio::io_context& context,
                                              std::shared_ptr<auc::Executor> executor);
  virtual ~DatagramSocket() = default;

  virtual auc::Executor& executor() = 0;
  virtual std::optional<Datagram> receive() = 0;
  virtual void when_readable(std::function<void()> ready) = 0;
  /// Sends a datagram, or drops it and returns the reason.
  virtual std::error_code send(const std::string& receiver, std::string_view bytes) = 0;
};

}  // namespace quintet::net
