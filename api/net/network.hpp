// The event loops, and the listeners that hand connections to them in turn.
#pragma once

#include <optional>

#include "api/net/connection_table.hpp"
#include "api/net/tls_files.hpp"

namespace quintet::net {

using Protocol = std::function<std::shared_ptr<Connection>(Accepted)>;

class Network {
 public:
  Network(unsigned threads, Limits limits);
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;
  ~Network();

  /// Before `start`. Returns the endpoint with its real port. Throws std::runtime_error.
  Endpoint listen(const Endpoint& endpoint, const std::optional<TlsFiles>& tls, Protocol protocol);

  void start();
  /// Stops accepting, gives the connections at most `grace` to finish, and stops the threads.
  void stop(Clock::duration grace);

  const ConnectionTable& connections() const { return table_; }

 private:
  class Loop;
  class Listener;

  Loop& next_loop();

  ConnectionTable table_;
  std::vector<std::unique_ptr<Loop>> loops_;  // the first also accepts and sweeps
  std::vector<std::unique_ptr<Listener>> listeners_;
  std::size_t turn_ = 0;
};

}  // namespace quintet::net
