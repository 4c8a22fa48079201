// The whole server on a real store, with bytes in memory in place of its sockets.
#pragma once

#include "api/diameter/apps/applications.hpp"
#include "api/peers/session.hpp"
#include "api/rest/router/context.hpp"
#include "api/sbi/router.hpp"
#include "harness/test_services.hpp"

namespace quintet::test {

class MemoryServer : public TestServices {
 public:
  MemoryServer();
  MemoryServer(const MemoryServer&) = delete;
  MemoryServer& operator=(const MemoryServer&) = delete;
  ~MemoryServer();

  /// Sends the bytes on a new connection, and returns the answers once the server has closed it.
  std::string exchange(const net::Protocol& protocol, std::string_view bytes);

  std::string over_http(std::string_view bytes) { return exchange(http_, bytes); }
  std::string over_diameter(std::string_view bytes) { return exchange(diameter_, bytes); }
  std::string over_gsup(std::string_view bytes) { return exchange(gsup_, bytes); }
  std::string over_sbi(std::string_view bytes) { return exchange(sbi_, bytes); }
  /// Sends a datagram for each line.
  void over_eap_socket(std::string_view lines);

  const peers::Context& peer_context() const { return for_peers_; }

 private:
  static std::vector<sbi::Service> every_sbi_service();

  const std::chrono::seconds io_timeout_{10};
  storage::MasterKey master_key_;
  peers::Directory peers_{services.hss};
  net::ConnectionTable connections_{{10, 10}};
  net::Scheduler scheduler_{executor};
  sims::ImportQueue imports_{services};
  const peers::Context for_peers_{services, peers_, io_timeout_, io_timeout_};
  const rest::Context for_routes_{services, imports_, master_key_, peers_, connections_};
  const diameter::LocalNode node_{{"hss.localdomain", "localdomain"}, diameter::all_applications()};
  const sbi::Context for_sbi_{services, peers_, every_sbi_service()};
  const net::Protocol http_;
  const net::Protocol diameter_;
  const net::Protocol gsup_;
  const net::Protocol sbi_;
};

}  // namespace quintet::test
