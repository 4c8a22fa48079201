#include "api/net/sctp.hpp"

#include <linux/sctp.h>

namespace quintet::net {

std::optional<asio::ip::tcp::acceptor> sctp_acceptor(asio::io_context& context,
                                                     const Endpoint& endpoint,
                                                     std::uint32_t payload_protocol) {
  const asio::ip::tcp::endpoint local = to_asio(endpoint);
  const int descriptor =
      socket(local.protocol().family(), SOCK_STREAM | SOCK_CLOEXEC, IPPROTO_SCTP);
  if (descriptor < 0) {
    return std::nullopt;
  }
  asio::ip::tcp::acceptor acceptor(context, local.protocol(), descriptor);
  // Accepted sockets inherit these options.
  const int on = 1;
  const sctp_sndrcvinfo defaults{.sinfo_ppid = htonl(payload_protocol)};
  setsockopt(descriptor, IPPROTO_SCTP, SCTP_NODELAY, &on, sizeof on);
  setsockopt(descriptor, IPPROTO_SCTP, SCTP_DEFAULT_SEND_PARAM, &defaults, sizeof defaults);
  acceptor.set_option(asio::socket_base::reuse_address(true));
  acceptor.bind(local);
  acceptor.listen();
  return acceptor;
}

// The kernel accepts a message whole or not at all, so `rest` always starts with a header.
std::size_t MessageStream::try_write(std::string_view bytes) {
  std::string_view rest = bytes;
  for (std::size_t sent = 1; sent > 0 && !rest.empty(); rest.remove_prefix(sent)) {
    sent = PlainStream::try_write(rest.substr(0, framer_(rest)));
  }
  return bytes.size() - rest.size();
}

void MessageStream::write_some(std::string_view bytes, std::function<void(std::size_t)> done) {
  socket().async_write_some(asio::buffer(bytes, framer_(bytes)), completion_for(std::move(done)));
}

}  // namespace quintet::net
