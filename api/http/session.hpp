// HTTP/1.0 and 1.1 on one connection: keep-alive, pipelining, 100-continue and deadlines.
#pragma once

#include "api/http/handler.hpp"
#include "api/net/network.hpp"

namespace quintet::http {

struct Timeouts {
  std::chrono::seconds request;  ///< to send a request or take an answer; more for a large one
  std::chrono::seconds idle;     ///< between requests
};

net::Protocol protocol(Application application, Timeouts timeouts);

}  // namespace quintet::http
