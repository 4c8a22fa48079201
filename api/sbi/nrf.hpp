// Keeps us registered at a core's NRF, which is how its other functions find us (TS 29.510 5.2.2).
#pragma once

#include <thread>

#include "api/http_client/client.hpp"
#include "api/sbi/call.hpp"

namespace quintet::sbi {

struct NrfSettings {
  std::string url;
  net::TlsFiles tls;
  /// The HOST:PORT at which the core reaches us. If it is empty, that is where we listen.
  std::string advertised;
};

/// It registers, sends heartbeats and registers again on a thread of its own, and deregisters when
/// it is destroyed.
class NrfRegistration {
 public:
  NrfRegistration(const Context& context, NrfSettings settings, const net::Endpoint& listener);

 private:
  /// The profile of one network function. The NRF wants one for the UDM, and one for the PCF.
  struct Instance {
    std::string_view nf_type;
    std::string uri;
    std::string profile;
    bool is_registered = false;
  };

  void run(const std::stop_token& stop);
  void describe(Instance& instance) const;
  /// Sends each instance's registration or heartbeat, and returns the time until the next.
  std::chrono::milliseconds refresh();
  void deregister();
  void report(const std::string& fault);

  const Context& context_;
  const NrfSettings settings_;
  const net::Endpoint listener_;
  std::vector<Instance> instances_;
  std::chrono::milliseconds heartbeat_interval_{5000};
  std::optional<std::string> last_fault_;
  std::jthread thread_;
};

}  // namespace quintet::sbi
