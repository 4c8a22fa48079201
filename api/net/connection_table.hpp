// Every open connection, with the caps on their number. Thread-safe.
//
// At a cap, the oldest stranger (a peer that has not proved who it is) makes room for the newcomer.
// So stalled connections cannot keep an honest client out: it needs its place only for one request.
#pragma once

#include <map>
#include <mutex>

#include "api/net/connection.hpp"
#include "api/net/limits.hpp"

namespace quintet::net {

class ConnectionTable {
 public:
  explicit ConnectionTable(Limits limits) : limits_(limits) {}

  /// False if there is no room.
  bool add(Connection& connection);
  void trust(Connection& connection, bool trusted);
  /// Does nothing if it is not in the table.
  void remove(Connection& connection);

  void close_overdue();
  void drain_all();

  /// Whether so many evicted connections are still to close that accepting should wait.
  bool is_crowded() const;
  std::size_t size() const;
  std::uint64_t evictions() const { return evictions_; }
  std::uint64_t refusals() const { return refusals_; }

 private:
  using List = std::list<Connection*>;
  // A connection is used only on its own thread, and may end before that gets to it.
  struct ConnectionRef {
    auc::Executor* executor;
    std::weak_ptr<Connection> connection;
    void run(void (*action)(Connection&)) const;
  };

  static ConnectionRef ref_to(Connection& connection);
  static void move(Connection& connection, List& to);
  void uncount(const Connection& connection);
  std::vector<ConnectionRef> refs_to(const std::function<bool(const Connection&)>& wanted) const;

  const Limits limits_;
  mutable std::mutex mutex_;
  List strangers_;  // oldest first
  List trusted_;
  List evicted_;
  std::map<Address, std::size_t> counts_;
  std::atomic<std::uint64_t> evictions_ = 0;
  std::atomic<std::uint64_t> refusals_ = 0;
};

}  // namespace quintet::net
