// The interfaces of a core network: Diameter, GSUP and hostapd's socket.
#pragma once

#include "api/diameter/base/protocol.hpp"
#include "api/eap/gateway.hpp"

namespace quintet::server {

/// Each interface is off unless its address is set.
struct HssSettings {
  std::optional<net::Endpoint> diameter;
  std::vector<net::Endpoint> diameter_connect;
  diameter::Identity identity;
  std::optional<net::Endpoint> gsup;
  std::filesystem::path eap_socket;
  std::vector<net::Subnet> allowed;
  std::chrono::seconds watchdog;
  std::chrono::seconds peer_expiry;
  std::uint8_t gsup_unknown_cause;
};

/// Each member is empty if its interface is off.
struct OpenHss {
  std::optional<net::Endpoint> diameter;
  std::optional<net::Endpoint> gsup;
  std::unique_ptr<eap::Gateway> gateway;
};

/// Opens the configured interfaces, and must be called before `network` starts. The result and all
/// the arguments must outlive `network`'s threads.
OpenHss open_hss(const HssSettings& settings, const diameter::LocalNode& local,
                 const peers::Context& context, net::Network& network);

}  // namespace quintet::server
