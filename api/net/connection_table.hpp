// Tracks every open connection, and enforces the limits on their number. Thread-safe.
//
// At a limit, the oldest unauthenticated connection is evicted in favour of the one that arrives.
// Stalled connections therefore cannot keep a legitimate client out: it has to avoid eviction only
// until its first request authenticates it.
#pragma once

#include <map>
#include <mutex>

#include "api/net/connection.hpp"
#include "api/net/limits.hpp"

namespace quintet::net {

class ConnectionTable {
 public:
  explicit ConnectionTable(Limits limits) : limits_(limits) {}

  /// Returns false if a limit is reached and no unauthenticated connection can be evicted.
  bool add(Connection& connection);
  void trust(Connection& connection, bool trusted);
  /// Does nothing if the connection is not in the table.
  void remove(Connection& connection);

  void close_overdue();
  void drain_all();

  /// Returns true if so many evicted connections have yet to close that listeners should pause.
  bool has_many_evictions_pending() const;
  std::size_t size() const;
  std::uint64_t evictions() const { return evictions_; }
  std::uint64_t refusals() const { return refusals_; }

 private:
  using List = std::list<Connection*>;
  // Runs an action on a connection's own thread, which is the only one that may use it. The action
  // is skipped if the connection has been destroyed by then.
  struct ConnectionRef {
    auc::Executor* executor;
    std::weak_ptr<Connection> connection;
    void run(void (*action)(Connection&)) const;
  };

  static ConnectionRef ref_to(Connection& connection);
  static void move(Connection& connection, List& to);
  void decrement_count(const Connection& connection);
  std::vector<ConnectionRef> refs_to(const std::function<bool(const Connection&)>& wanted) const;

  const Limits limits_;
  mutable std::mutex mutex_;
  // The oldest connection comes first.
  List unauthenticated_;
  List trusted_;
  List evicted_;
  std::map<Address, std::size_t> counts_;
  std::atomic<std::uint64_t> evictions_ = 0;
  std::atomic<std::uint64_t> refusals_ = 0;
};

}  // namespace quintet::net
