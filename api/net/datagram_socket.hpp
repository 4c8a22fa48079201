#pragma once

#include <filesystem>
#include <optional>

#include "auc/base/executor.hpp"

namespace boost::asio {
class io_context;
}

namespace quintet::net {

/// A Unix datagram socket, used on its executor's thread only. Nothing here waits.
class DatagramSocket {
 public:
  static constexpr std::size_t max_bytes = 1024;

  struct Datagram {
    std::string bytes;   ///< cut after max_bytes + 1
    std::string sender;  ///< empty if it has no address
  };

  /// Its file has mode 0660, and is removed with it. Throws std::runtime_error.
  static std::unique_ptr<DatagramSocket> bind(const std::filesystem::path& path,
                                              boost::asio::io_context& context,
                                              auc::Executor& executor);
  virtual ~DatagramSocket() = default;

  virtual auc::Executor& executor() = 0;
  virtual std::optional<Datagram> receive() = 0;
  virtual void when_readable(std::function<void()> ready) = 0;
  /// An error says why it is dropped.
  virtual std::error_code send(const std::string& receiver, std::string_view bytes) = 0;
};

}  // namespace quintet::net
