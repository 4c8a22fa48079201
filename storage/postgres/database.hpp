// One node's view of the database: it makes connections, and tracks whether the database can be
// used. Database is thread-safe.
#pragma once

#include <atomic>
#include <mutex>

#include "auc/base/error.hpp"
#include "auc/base/fair_queue.hpp"
#include "storage/postgres/options.hpp"
#include "storage/postgres/schema.hpp"
#include "storage/sealing/keyring.hpp"

namespace quintet::storage::postgres {

/// A connection, with the key ring and the SEQ offset that are needed to read and write rows.
/// Neither can change while the connection lasts.
struct Session : Connection {
  using Connection::Connection;

  Keyring keyring;
  SeqOffset offset;
  std::uint64_t generation = 0;
};

class Database {
 public:
  /// A node serves requests for only this long after it last refreshed its clients. A revoked token
  /// therefore stops working within this time.
  static constexpr std::chrono::seconds lease{1};

  /// Makes the schema if there is none, and checks the master key. Throws StorageError.
  explicit Database(Options options);

  /// Opens a session. If PostgreSQL is on another timeline than the stored one, as after a
  /// failover, this first advances every counter. It throws StorageError on failure.
  std::unique_ptr<Session> connect();

  /// Runs `work` on `session`, and connects first if `session` is null. If anything throws, it
  /// resets `session` and returns `unavailable`.
  auc::Result<> attempt(std::unique_ptr<Session>& session,
                        const std::function<void(Session&)>& work);

  /// Increases at each fault. A session of an earlier generation must not be reused, because it may
  /// be connected to a server that has been replaced.
  std::uint64_t generation() const { return generation_; }
  /// Reports a fault, which stops service until `renew`. A fault of an earlier generation is
  /// ignored, because it has been reported already.
  void report(std::uint64_t generation, std::string_view fault);
  /// Extends service until one `lease` after `asked`, the time at which the refresh of the clients
  /// began. It ignores a session of an earlier generation.
  void renew(const Session& session, Clock::time_point asked);
  const Options& options() const { return options_; }
  bool is_usable() const { return Clock::now() < usable_until_.load(); }

  /// The database counts as shared for a second after a job of one client has followed another's.
  void note_job_of(auc::ClientId client, Clock::time_point now) {
    if (client != auc::the_server && last_client_.exchange(client) != client) {
      shared_until_ = now + std::chrono::seconds(1);
    }
  }
  bool is_shared() const { return Clock::now() < shared_until_.load(); }

  /// Makes `require_not_closing` throw, so that long operations stop early.
  void start_closing() { is_closing_ = true; }
  void require_not_closing() const;

 private:
  void take_node_lock(Connection& db) const;
  Timeline check_timeline(Connection& db);

  const Options options_;
  const std::int64_t node_number_;
  MasterKey master_key_;
  std::atomic<std::uint64_t> generation_ = 0;
  std::atomic<Clock::time_point> usable_until_{};
  std::atomic<bool> is_closing_ = false;
  std::atomic<auc::ClientId> last_client_ = auc::the_server;
  std::atomic<Clock::time_point> shared_until_{};

  // This guards the members below, and all writes to `generation_` and `usable_until_`.
  std::mutex mutex_;
  Timeline newest_;
  std::string last_fault_;  // It is empty while there is no fault.
};

}  // namespace quintet::storage::postgres
