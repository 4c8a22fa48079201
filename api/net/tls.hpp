#pragma once

#include <memory>

#include <boost/asio/ssl/context.hpp>

#include "api/net/asio_types.hpp"
#include "api/net/scheduler.hpp"
#include "api/net/stream.hpp"
#include "api/net/tls_files.hpp"
#include "auc/base/thread_pool.hpp"

namespace quintet::net {

/// These two make a context for TLS 1.2 and 1.3. If a file cannot be used, they throw a
/// std::runtime_error that names it.
asio::ssl::context server_tls(const TlsFiles& files);
asio::ssl::context client_tls(const TlsFiles& files);

/// Makes a client's connection accept only a certificate for this name or address.
void expect_host(SSL* connection, const std::string& host);

/// Makes a client's connection offer only HTTP/2 (RFC 7301).
void ask_for_http2(SSL* connection);

/// Where OpenSSL works for one connection. A handshake takes up to milliseconds and cannot be cut
/// into pieces, so it runs on other threads, which take the peers' addresses in rotation. The
/// connection is charged for their time.
struct TlsThreads {
  FairExecutor& connection;
  auc::ThreadPool& handshakes;
  auc::ClientId party;  ///< It stands for the peer's address.
};

/// Wraps the server's end of a connection in TLS. The first read performs the handshake.
std::unique_ptr<Stream> make_tls_stream(Socket socket, std::shared_ptr<asio::ssl::context> context,
                                        const TlsThreads& threads);

}  // namespace quintet::net
