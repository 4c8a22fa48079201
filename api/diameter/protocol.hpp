// Diameter (RFC 6733) for Cx, S6a and S6d.
#pragma once

#include "api/peers/session.hpp"

namespace quintet::diameter {

struct Identity {
  std::string host;
  std::string realm;
};

/// Who made the connection, and so sends the CER.
enum class Role { responder, initiator };

/// `services` and `self` must outlive its connections.
net::Protocol protocol(const peers::Services& services, const Identity& self, Role role);

/// SCTP's identifier for Diameter in clear (RFC 6733 2.1.1).
constexpr std::uint32_t payload_protocol = 46;

}  // namespace quintet::diameter
