// The interfaces of a core network: Diameter, GSUP, 5G's SBI and hostapd's socket.
#pragma once

#include "api/diameter/base/protocol.hpp"
#include "api/eap/gateway.hpp"
#include "api/http/limits.hpp"
#include "api/sbi/callbacks.hpp"
#include "api/sbi/nrf.hpp"

namespace quintet::server {

struct SbiSettings {
  net::Endpoint listen;
  std::optional<net::TlsFiles> tls;
  std::vector<sbi::Service> services;
  /// Its `url` is empty if there is no NRF. Its `tls` serves the calls to AMFs too.
  sbi::NrfSettings nrf;
  http::Timeouts timeouts;
};

/// Each interface is off unless its address is set.
struct HssSettings {
  std::optional<net::Endpoint> diameter;
  std::vector<net::Endpoint> diameter_connect;
  diameter::Identity identity;
  std::optional<net::Endpoint> gsup;
  std::optional<SbiSettings> sbi;
  std::filesystem::path eap_socket;
  std::vector<net::Subnet> allowed;
  std::chrono::seconds watchdog;
  std::chrono::seconds peer_expiry;
  std::uint8_t gsup_unknown_cause;
  std::string default_scscf;
  std::vector<diameter::Application> applications;
  bool defers_edits = false;
};

/// Each member is empty if its interface is off.
struct OpenHss {
  std::optional<net::Endpoint> diameter;
  std::optional<net::Endpoint> gsup;
  std::optional<net::Endpoint> sbi;
  std::unique_ptr<eap::Gateway> gateway;
  std::unique_ptr<sbi::Callbacks> callbacks;
  /// To reset it deregisters.
  std::unique_ptr<sbi::NrfRegistration> nrf;
};

/// Opens the configured interfaces, and must be called before `network` starts. The result and all
/// the arguments must outlive `network`'s threads.
OpenHss open_hss(const HssSettings& settings, const diameter::LocalNode& local,
                 const peers::Context& context, const sbi::Context& for_sbi, net::Network& network);

}  // namespace quintet::server
