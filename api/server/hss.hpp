// The interfaces of a core network: Diameter, GSUP and hostapd's socket.
#pragma once

#include "api/diameter/base/protocol.hpp"
#include "api/eap/gateway.hpp"

namespace quintet::server {

/// Each is off unless it has its address.
struct HssSettings {
  std::optional<net::Endpoint> diameter;
  std::vector<net::Endpoint> diameter_connect;
  diameter::Identity identity;
  std::optional<net::Endpoint> gsup;
  std::filesystem::path eap_socket;
  std::vector<net::Subnet> allowed;
  std::chrono::seconds watchdog;
};

/// Opens them, before `network` starts. All the arguments must outlive `network`'s threads, and
/// so must the gateway, if there is one.
std::unique_ptr<eap::Gateway> open_hss(const HssSettings& settings,
                                       const diameter::LocalNode& local,
                                       const peers::Context& context, net::Network& network);

}  // namespace quintet::server
