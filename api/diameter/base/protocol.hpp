// The Diameter base protocol (RFC 6733), which carries whichever applications it is given.
#pragma once

#include "api/diameter/base/application.hpp"
#include "api/peers/session.hpp"

namespace quintet::diameter {

/// The initiator is the end that opened the connection, and it sends the CER.
enum class Role { responder, initiator };

/// `context` and `local` must outlive its connections.
net::Protocol protocol(const peers::Context& context, const LocalNode& local, Role role);

/// The SCTP payload protocol identifier of unencrypted Diameter (RFC 6733 2.1.1).
constexpr std::uint32_t payload_protocol = 46;

}  // namespace quintet::diameter
