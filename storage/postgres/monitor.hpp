// The monitor thread refreshes a node's client cache and its lease on the database, receives
// relayed notices, ends the sessions of a node that has hung, and reconnects after a fault.
#pragma once

#include <thread>

#include "storage/postgres/client_cache.hpp"
#include "storage/postgres/relay.hpp"

namespace quintet::storage::postgres {

class Monitor {
 public:
  /// Returns once the database is usable, or throws StorageError. While the database stays usable,
  /// the monitor thread calls `each_second` once a second.
  Monitor(Database& database, ClientCache& client_cache, Relay& relay,
          std::function<void()> each_second);

 private:
  void run(const std::stop_token& stop);
  void connect();
  void heartbeat();
  void end_hung_sessions();

  Database& database_;
  ClientCache& client_cache_;
  Relay& relay_;
  std::function<void()> each_second_;
  std::unique_ptr<Session> session_;
  bool may_end_sessions_ = false;
  std::jthread thread_;
};

}  // namespace quintet::storage::postgres
