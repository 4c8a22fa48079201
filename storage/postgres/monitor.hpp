// The thread that keeps a node in touch with the database, and brings it back after a fault.
#pragma once

#include <thread>

#include "storage/postgres/client_cache.hpp"
#include "storage/postgres/relay.hpp"

namespace quintet::storage::postgres {

class Monitor {
 public:
  /// Returns once the database is usable, or throws StorageError. It calls `each_second` while it
  /// is.
  Monitor(Database& database, ClientCache& client_cache, Relay& relay,
          std::function<void()> each_second);

 private:
  void run(const std::stop_token& stop);
  void connect();
  void beat();

  Database& database_;
  ClientCache& client_cache_;
  Relay& relay_;
  std::function<void()> each_second_;
  std::unique_ptr<Session> session_;
  std::jthread thread_;
};

}  // namespace quintet::storage::postgres
