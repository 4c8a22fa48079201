#pragma once

#include <optional>

#include "api/http_client/client.hpp"

namespace quintet::sip {

/// Returns nullopt if the datagram is not a SIP response (RFC 3261 7.2).
std::optional<http::Answer> parse_response(std::string_view text);

}  // namespace quintet::sip
