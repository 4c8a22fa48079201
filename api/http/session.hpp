// HTTP/1.0 and 1.1 on one connection: keep-alive, pipelining, 100-continue and deadlines. A
// connection that begins with HTTP/2's preface is handed over to http2_session.hpp.
#pragma once

#include "api/http/handler.hpp"
#include "api/http/limits.hpp"
#include "api/net/network.hpp"

namespace quintet::http {

net::Protocol protocol(Application application, Timeouts timeouts);

}  // namespace quintet::http
