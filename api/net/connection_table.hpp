// Tracks every open connection, and enforces the limits on their number. Thread-safe.
//
// Nobody can keep others out by holding connections. At a limit, a new connection takes the place
// of the oldest stranger's. If the clients hold nearly all the places, it gets one of a few spare
// ones for a second instead. That is enough to ask for /healthz, or to say who it is. It then takes
// a place from the client that holds the most, or is refused if it is that client itself.
#pragma once

#include <map>
#include <mutex>

#include "api/net/connection.hpp"
#include "api/net/limits.hpp"
#include "auc/base/throttle.hpp"

namespace quintet::net {

class ConnectionTable {
 public:
  /// There are at most this many spare places, beyond the limits.
  static constexpr std::size_t max_spare = 64;

  explicit ConnectionTable(Limits limits) : limits_(limits) {}

  void add(Connection& connection);
  /// Returns false if the connection is on a spare place, and gets no other.
  bool identify(Connection& connection, const std::optional<Identity>& identity);
  /// Gives a stranger's place to its successor. Returns false if it has lost that place.
  bool replace(Connection& predecessor, Connection& successor);
  /// Does nothing if the connection is not in the table.
  void remove(Connection& connection);

  /// Counts and logs a connection that is refused at a limit.
  void count_refusal(const Connection& connection);

  /// Takes one step of the sweep that checks deadlines. Returns false if that has ended the sweep.
  bool close_some_overdue();
  void drain_all();
  /// Tells the work in progress for each connection that nobody waits for it any more.
  void hang_up_all();

  /// Returns true if so many evicted connections have yet to close that listeners should pause.
  bool has_many_evictions_pending() const;

  std::size_t size() const;
  std::uint64_t evictions() const { return evictions_; }
  std::uint64_t refusals() const { return refusals_; }

 private:
  using List = std::list<Connection*>;
  static constexpr auc::ClientId stranger = auc::the_server;

  // Runs an action on a connection's own thread, which is the only one that may use it. The action
  // is skipped if the connection has been destroyed by then.
  struct ConnectionRef {
    auc::Executor* loop;
    std::weak_ptr<Connection> connection;

    void run(void (*action)(Connection&)) const;
  };

  // The connections that count against one limit: all of them, or those of one address.
  struct Scope {
    std::size_t count_of(auc::ClientId client) const;
    void count(auc::ClientId client, int change);

    std::size_t total = 0;
    std::map<auc::ClientId, std::size_t> counts;
  };

  static ConnectionRef ref_to(Connection& connection);

  // The caller of these must hold the mutex.
  Connection* next_after(const Connection* connection) const;
  const Scope* full_scope(const Connection& connection) const;
  Connection* victim_for(const Connection& arriving, const Scope& scope,
                         const std::optional<Identity>& identity);
  Connection* oldest(auc::ClientId client, const Connection* at_address_of);
  Connection& most_crowded_spare() const;
  void evict(Connection& connection);
  void place(Connection& connection, List* list, auc::ClientId client = stranger);

  const Limits limits_;
  mutable std::mutex mutex_;
  // The oldest connection comes first.
  List strangers_;
  List identified_;
  List spare_;
  List evicted_;
  Connection* next_in_sweep_ = nullptr;
  Scope all_;
  std::map<Address, Scope> addresses_;

  std::atomic<std::uint64_t> evictions_ = 0;
  std::atomic<std::uint64_t> refusals_ = 0;
  auc::Throttle throttle_;
};

}  // namespace quintet::net
