#include "api/server/hss.hpp"

#include <spdlog/spdlog.h>

#include "api/diameter/header.hpp"
#include "api/gsup/protocol.hpp"

namespace quintet::server {

std::unique_ptr<eap::Gateway> open_hss(const HssSettings& settings, const peers::Services& services,
                                       net::Network& network) {
  using diameter::Role;
  using peers::Interface;
  if (settings.diameter) {
    const net::Protocol protocol =
        only_from(settings.allowed, Interface::diameter, services.directory,
                  diameter::protocol(services, settings.identity, Role::responder));
    const net::Endpoint bound = network.listen(*settings.diameter, {}, protocol);
    const bool has_sctp = network.listen_sctp(bound, diameter::payload_protocol,
                                              diameter::Header::length_of, protocol);
    spdlog::info("Diameter is on {} ({}) as {}, in the realm {}", bound.text(),
                 has_sctp ? "TCP and SCTP" : "TCP only: the kernel has no SCTP",
                 settings.identity.host, settings.identity.realm);
  }
  for (const net::Endpoint& endpoint : settings.diameter_connect) {
    network.dial(endpoint, diameter::protocol(services, settings.identity, Role::initiator));
  }
  if (settings.gsup) {
    const net::Protocol protocol =
        only_from(settings.allowed, Interface::gsup, services.directory, gsup::protocol(services));
    spdlog::info("GSUP is on {}", network.listen(*settings.gsup, {}, protocol).text());
  }
  if (settings.eap_socket.empty()) {
    return nullptr;
  }
  auto gateway = std::make_unique<eap::Gateway>(network.bind(settings.eap_socket), services);
  spdlog::info("hostapd's socket is {}", settings.eap_socket.string());
  return gateway;
}

}  // namespace quintet::server
