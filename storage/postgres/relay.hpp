// Takes a cancellation to the other nodes, since its peer may be connected to one of them. It waits
// in a table, because it can outgrow a notification, which carries only its number.
#pragma once

#include "auc/crypto/random.hpp"
#include "auc/store/store.hpp"
#include "storage/postgres/database.hpp"

namespace quintet::storage::postgres {

/// Thread-safe.
class Relay {
 public:
  void send(Session& db, const auc::Cancellation& cancellation) const;
  /// Gives the watcher those that other nodes sent.
  void receive(Session& db, const Strings& notifications);
  void watch(auc::Store::RelayWatcher watcher);

  static void drop_old(Session& db);

 private:
  const std::int64_t sender_ = auc::random_value<std::int64_t>();
  std::mutex mutex_;
  auc::Store::RelayWatcher watcher_ = [](const auc::Cancellation&) {};
};

}  // namespace quintet::storage::postgres
