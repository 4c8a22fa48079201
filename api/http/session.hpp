// HTTP/1.0 and 1.1 on one connection: keep-alive, pipelining, 100-continue and deadlines.
#pragma once

#include "api/http/handler.hpp"
#include "api/net/network.hpp"

namespace quintet::http {

struct Timeouts {
  /// The time for a client to send a request or to read a response. A large one gets more.
  std::chrono::seconds request;
  /// The time for which a connection may be idle between requests.
  std::chrono::seconds idle;
};

net::Protocol protocol(Application application, Timeouts timeouts);

}  // namespace quintet::http
