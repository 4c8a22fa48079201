// The event loops, and the listeners that hand connections to them in turn.
#pragma once

#include <optional>

#include "api/net/connection_table.hpp"
#include "api/net/datagram_socket.hpp"
#include "api/net/tls_files.hpp"

namespace quintet::net {

/// It returns null to turn a peer away.
using Protocol = std::function<std::shared_ptr<Connection>(Accepted)>;

class Network {
 public:
  Network(unsigned threads, Limits limits);
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;
  ~Network();

  /// Before `start`. Returns the endpoint with its real port. Throws std::runtime_error.
  Endpoint listen(const Endpoint& endpoint, const std::optional<TlsFiles>& tls, Protocol protocol);

  /// The same over SCTP. False if the kernel has none.
  bool listen_sctp(const Endpoint& endpoint, std::uint32_t payload_protocol, Framer framer,
                   Protocol protocol);
  /// Before `start`. Connects over TCP, and again whenever that connection has ended.
  void dial(const Endpoint& endpoint, Protocol protocol);
  /// Before `start`. Destroy it between `stop` and this.
  std::unique_ptr<DatagramSocket> bind(const std::filesystem::path& path);

  /// Reads the TLS files again, for new connections. If that throws, the old ones stay in use.
  void reload_tls();

  void start();
  /// Stops accepting, gives the connections at most `grace` to finish, and stops the threads.
  void stop(Clock::duration grace);

  const ConnectionTable& connections() const { return table_; }

 private:
  class Loop;
  class Listener;
  class Dialler;

  Loop& next_loop();
  /// False if there is no room for it.
  bool serve(const std::shared_ptr<Connection>& connection, Loop& loop);

  ConnectionTable table_;
  std::vector<std::unique_ptr<Loop>> loops_;  // the first also accepts and sweeps
  std::vector<std::unique_ptr<Listener>> listeners_;
  std::vector<std::unique_ptr<Dialler>> diallers_;
  std::vector<std::function<void()>> tls_reloads_;
  std::size_t turn_ = 0;
};

}  // namespace quintet::net
