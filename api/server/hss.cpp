#include "api/server/hss.hpp"

#include "api/diameter/codec/header.hpp"
#include "api/gsup/hlr/protocol.hpp"
#include "api/http/session.hpp"
#include "api/sbi/router.hpp"
#include "auc/base/log.hpp"

namespace quintet::server {

OpenHss open_hss(const HssSettings& settings, const diameter::LocalNode& local,
                 const peers::Context& context, const sbi::Context& for_sbi,
                 net::Network& network) {
  using auc::PeerProtocol;
  OpenHss open;
  if (settings.diameter) {
    const net::Protocol protocol =
        only_from(settings.allowed, PeerProtocol::diameter, context.directory,
                  diameter::responder(context, local));
    const net::Endpoint bound =
        open.diameter.emplace(network.listen(*settings.diameter, {}, protocol));
    const bool has_sctp = network.listen_sctp(bound, diameter::payload_protocol,
                                              diameter::Header::length_of, protocol);
    log::info("Diameter is on {} ({}) as {}, in the realm {}", bound.text(),
              has_sctp ? "TCP and SCTP" : "TCP only: the kernel has no SCTP",
              settings.identity.host, settings.identity.realm);
  }
  for (const net::Endpoint& endpoint : settings.diameter_connect) {
    const diameter::Initiator initiator(context, local);
    network.dial(endpoint, initiator.protocol, initiator.is_needed);
  }
  if (settings.gsup) {
    const net::Protocol protocol =
        only_from(settings.allowed, PeerProtocol::gsup, context.directory, gsup::protocol(context));
    log::info("GSUP is on {}",
              open.gsup.emplace(network.listen(*settings.gsup, {}, protocol)).text());
  }
  if (const std::optional<SbiSettings>& sbi = settings.sbi) {
    const net::Protocol protocol =
        only_from(settings.allowed, PeerProtocol::sbi, context.directory,
                  http::protocol(sbi::application(for_sbi), sbi->timeouts));
    const net::Endpoint bound = open.sbi.emplace(network.listen(sbi->listen, sbi->tls, protocol));
    log::info("the SBI is on {}://{}", sbi->tls ? "https" : "http", bound.text());
    open.callbacks =
        std::make_unique<sbi::Callbacks>(context.directory, sbi->nrf.tls, settings.allowed);
    if (!sbi->nrf.url.empty()) {
      open.nrf = std::make_unique<sbi::NrfRegistration>(for_sbi, sbi->nrf, bound);
    }
  }
  network.every(std::min<auc::Clock::duration>(auc::Clock::duration(settings.peer_expiry) / 4,
                                               std::chrono::minutes(1)),
                [&context, lifetime = settings.peer_expiry] {
                  context.services.clients.expire_peers(lifetime);
                });
  if (!settings.eap_socket.empty()) {
    open.gateway = std::make_unique<eap::Gateway>(network.bind(settings.eap_socket), context);
    log::info("hostapd's socket is {}", settings.eap_socket.string());
  }
  return open;
}

}  // namespace quintet::server
