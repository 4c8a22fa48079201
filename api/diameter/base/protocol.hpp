// The Diameter base protocol (RFC 6733), which carries whichever applications it is given.
#pragma once

#include "api/diameter/base/application.hpp"
#include "api/peers/session.hpp"

namespace quintet::diameter {

// `context` and `local` must outlive the connections of these two.

/// The end that accepts connections, and waits for the CER.
net::Protocol responder(const peers::Context& context, const LocalNode& local);

/// The end that opens a connection to one peer, and sends the CER.
struct Initiator {
  Initiator(const peers::Context& context, const LocalNode& local);

  net::Protocol protocol;
  /// Returns false while that peer has a connection of its own to us.
  std::function<bool()> is_needed;
};

/// The SCTP payload protocol identifier of unencrypted Diameter (RFC 6733 2.1.1).
constexpr std::uint32_t payload_protocol = 46;

}  // namespace quintet::diameter
