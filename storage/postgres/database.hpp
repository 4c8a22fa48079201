// The database as one node sees it: how to join it, and whether it can be used now. Thread-safe.
#pragma once

#include <atomic>
#include <mutex>

#include "auc/base/error.hpp"
#include "storage/postgres/options.hpp"
#include "storage/postgres/schema.hpp"
#include "storage/sealing/keyring.hpp"

namespace quintet::storage::postgres {

/// A connection, with what it takes to read and write its rows. That cannot change while it lasts.
struct Session : Connection {
  using Connection::Connection;

  Keyring keyring;
  std::int64_t offset = 0;
  std::uint64_t generation = 0;
};

class Database {
 public:
  /// A node serves for this long after it last asked for the clients, and so no revoked token
  /// works for longer.
  static constexpr std::chrono::seconds lease{1};

  /// Makes the schema if there is none, and checks the master key. Throws StorageError.
  explicit Database(Options options);

  /// If the timeline is new, this first moves every counter on. Throws StorageError.
  std::unique_ptr<Session> connect();

  /// Runs `work` on `session`, which is made if it is null, and dropped if `work` throws.
  auc::Result<> attempt(std::unique_ptr<Session>& session,
                        const std::function<void(Session&)>& work);

  /// Rises at each fault. A session of an earlier one may lead to a server that has been replaced.
  std::uint64_t generation() const { return generation_; }
  /// Stops service until `renew`. A fault of an earlier generation is known already.
  void report(std::uint64_t generation, std::string_view fault);
  void renew(const Session& session, Clock::time_point asked);
  bool is_usable() const { return Clock::now() < usable_until_.load(); }

  /// Tells long work to give up.
  void start_closing() { is_closing_ = true; }
  void require_not_closing() const;

 private:
  void join(Connection& db) const;
  Meta follow_timeline(Connection& db);

  const Options options_;
  MasterKey master_key_;
  std::atomic<std::uint64_t> generation_ = 0;
  std::atomic<Clock::time_point> usable_until_{};
  std::atomic<bool> is_closing_ = false;

  std::mutex mutex_;
  Timeline newest_;
  std::string last_fault_;  // empty while there is none
};

}  // namespace quintet::storage::postgres
