// The limits that HTTP/1.1 and HTTP/2 share.
#pragma once

#include <chrono>

#include "auc/base/error.hpp"

namespace quintet::http {

struct Timeouts {
  /// The time for a client to send a request or to read a response. A large one gets more.
  std::chrono::seconds request;
  /// The time for which a connection may be idle between requests.
  std::chrono::seconds idle;
};

constexpr std::size_t max_head_bytes = 8 * 1024;
/// A larger body takes a share of its client's buffer.
constexpr std::size_t max_unreserved_body = 16 * 1024;
/// A request with a larger body runs as a low-priority task, so that it does not hold up the same
/// client's small requests.
constexpr std::size_t max_quick_body = 2048;
/// Once this many bytes are unsent, no more requests are read until the peer reads its responses.
constexpr std::size_t max_unsent_to(bool is_client) {
  return is_client ? 16 * 1024 : 4 * 1024;
}
constexpr std::chrono::minutes max_handling_time{10};

inline auc::Error head_too_large() {
  return {auc::Code::too_large,
          fmt::format("the request line and headers are over {} bytes", max_head_bytes)};
}

inline auc::Error body_too_large(std::size_t max_bytes) {
  return {
      auc::Code::too_large,
      fmt::format("the body is over this route's limit of {} bytes; send less at once", max_bytes)};
}

inline auc::Error too_many_connections() {
  return {auc::Code::unavailable,
          "too many connections (--max-connections, --max-connections-per-address)"};
}

}  // namespace quintet::http
