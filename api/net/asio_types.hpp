// Asio as this folder uses it. No header that other folders include includes this one.
#pragma once

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>

#include "api/net/endpoint.hpp"

namespace quintet::net {

namespace asio = boost::asio;
using ErrorCode = boost::system::error_code;
/// With a concrete executor, which saves a type-erased copy in each operation.
using Socket = asio::basic_stream_socket<asio::ip::tcp, asio::io_context::executor_type>;

asio::ip::tcp::endpoint to_asio(const Endpoint& endpoint);
Endpoint from_asio(const asio::ip::tcp::endpoint& endpoint);

}  // namespace quintet::net
