// A blocking HTTP client, which makes one connection for each call. No event loop may use it.
#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <vector>

#include "api/net/endpoint.hpp"
#include "api/net/tls_files.hpp"

namespace quintet::http {

using Headers = std::vector<std::pair<std::string, std::string>>;

struct Outgoing {
  std::string method;
  std::string url;
  Headers headers;
  std::string_view body;
  /// If this is set, it receives the body of a 200 response in parts as they arrive, and the body
  /// has no size limit.
  std::function<void(std::string_view)> sink;
};

struct Answer {
  unsigned status;
  Headers headers;
  std::string body;

  /// Returns the values of all headers with this name, ignoring case.
  std::vector<std::string> all(std::string_view name) const;
};

struct Location {
  std::string host;
  /// The path and the query, as they appear in the request line.
  std::string target;
  std::string host_and_port;
  bool is_secure;
};
/// Throws std::invalid_argument for a bad URL.
Location locate(const std::string& url);

/// Throws std::invalid_argument for a bad URL, and std::runtime_error if no answer comes.
Answer fetch(const Outgoing& outgoing, const net::TlsFiles& tls);

struct Http2Options {
  net::TlsFiles tls;
  /// It covers everything but the look-up of the host's name.
  std::chrono::seconds timeout;
  /// If this is set, only the addresses in these networks are tried.
  std::optional<std::vector<net::Subnet>> allowed;
};

/// Sends requests to one server together, over HTTP/2 and in clear with prior knowledge. An answer
/// has the status 0 if it has not come. It throws as `fetch` does if none has.
std::vector<Answer> fetch_together(std::span<const Outgoing> requests, const Http2Options& options);

/// Encodes `text` for use as one segment of a path, or as one value in a query.
std::string percent_encode(std::string_view text);

}  // namespace quintet::http
