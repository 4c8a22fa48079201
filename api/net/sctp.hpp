// SCTP's one-to-one sockets (RFC 6458 4), which Asio can use as if they were TCP's.
#pragma once

#include "api/net/plain_stream.hpp"

namespace quintet::net {

/// Opens a listening socket, or returns nullopt if the kernel has no SCTP. Throws
/// boost::system::system_error.
std::optional<asio::ip::tcp::acceptor> sctp_acceptor(asio::io_context& context,
                                                     const Endpoint& endpoint,
                                                     std::uint32_t payload_protocol);

/// Sends each message in a write of its own. SCTP preserves the boundaries of writes, and a peer
/// treats the result of each read as one message.
class MessageStream final : public PlainStream {
 public:
  MessageStream(Socket socket, Framer framer) : PlainStream(std::move(socket)), framer_(framer) {}

  std::size_t try_write(std::string_view bytes) override;
  void write_some(std::string_view bytes, std::function<void(std::size_t)> done) override;

 private:
  Framer framer_;
};

}  // namespace quintet::net
