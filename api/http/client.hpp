// A blocking HTTP client for the command line: one connection for each request.
#pragma once

#include <map>
#include <string>

#include "api/net/tls_files.hpp"

namespace quintet::http {

struct Outgoing {
  std::string method;
  std::string url;
  std::map<std::string, std::string> headers;
  std::string body;
};

struct Answer {
  unsigned status;
  std::string body;
};

/// Throws std::invalid_argument for a bad URL, and std::runtime_error if no answer comes.
Answer fetch(const Outgoing& outgoing, const net::TlsFiles& tls);

/// `text` made safe as one segment of a path, or one value in a query.
std::string percent_encode(std::string_view text);

}  // namespace quintet::http
