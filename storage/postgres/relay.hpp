// Passes a notice to the other nodes, because the peer that must receive it may be connected
// to one of them. A notice can be too large for a PostgreSQL notification, so it is stored in
// a table and the notification carries only its ID.
#pragma once

#include "auc/crypto/random.hpp"
#include "auc/store/store.hpp"
#include "storage/postgres/database.hpp"

namespace quintet::storage::postgres {

/// Thread-safe.
class Relay {
 public:
  /// One call of Store::relay.
  struct Job {
    auc::Notice notice;

    static std::size_t weight() { return 1; }
    void finish(bool succeeded) const;
  };

  void send(Session& db, std::span<const Job> jobs) const;
  /// Passes the notified notices to the watcher, except those that this node sent.
  void receive(Session& db, const Strings& notifications);
  void watch(auc::Store::RelayWatcher watcher);

  static void drop_old(Session& db);

 private:
  const std::int64_t sender_ = auc::random_value<std::int64_t>();
  std::mutex mutex_;
  auc::Store::RelayWatcher watcher_ = [](const auc::Notice&) {};
};

}  // namespace quintet::storage::postgres
