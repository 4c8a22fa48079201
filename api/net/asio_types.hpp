// Aliases for Asio's types, and conversions to and from them. General-purpose headers such as
// network.hpp do not include this one, so their users need not compile Asio.
#pragma once

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>

#include "api/net/endpoint.hpp"

namespace quintet::net {

namespace asio = boost::asio;
using ErrorCode = boost::system::error_code;
/// The socket names a concrete executor type, which saves a type-erased copy in each operation.
using Socket = asio::basic_stream_socket<asio::ip::tcp, asio::io_context::executor_type>;

asio::ip::tcp::endpoint to_asio(const Endpoint& endpoint);
Endpoint from_asio(const asio::ip::tcp::endpoint& endpoint);

}  // namespace quintet::net
