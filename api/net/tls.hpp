#pragma once

#include <memory>

#include <boost/asio/ssl/context.hpp>

#include "api/net/asio_types.hpp"
#include "api/net/stream.hpp"
#include "api/net/tls_files.hpp"

namespace quintet::net {

/// TLS 1.2 and 1.3. Each throws std::runtime_error, naming the file at fault.
asio::ssl::context server_tls(const TlsFiles& files);
asio::ssl::context client_tls(const TlsFiles& files);

/// The server's end. It shakes hands before its first read.
std::unique_ptr<Stream> make_tls_stream(Socket socket, asio::ssl::context& context);

}  // namespace quintet::net
