// A blocking HTTP client for the command line: one connection for each request.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "api/net/tls_files.hpp"

namespace quintet::http {

using Headers = std::vector<std::pair<std::string, std::string>>;

struct Outgoing {
  std::string method;
  std::string url;
  Headers headers;
  std::string_view body;
  /// If set, it takes the body of a 200 as that comes, whatever its size.
  std::function<void(std::string_view)> sink;
};

struct Answer {
  unsigned status;
  Headers headers;
  std::string body;

  /// The values of the headers of that name.
  std::vector<std::string> all(std::string_view name) const;
};

struct Location {
  std::string host;
  std::string target;  ///< as in the request line
};
/// Throws std::invalid_argument for a bad URL.
Location locate(const std::string& url);

/// Throws std::invalid_argument for a bad URL, and std::runtime_error if no answer comes.
Answer fetch(const Outgoing& outgoing, const net::TlsFiles& tls);

/// `text` made safe as one segment of a path, or one value in a query.
std::string percent_encode(std::string_view text);

}  // namespace quintet::http
