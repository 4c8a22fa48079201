// One connection to PostgreSQL, in libpq's pipeline mode. Its methods block, but never past a
// deadline.
#pragma once

#include <chrono>
#include <unordered_map>

#include "storage/base/storage_error.hpp"
#include "storage/postgres/url.hpp"
#include "storage/postgres/wire.hpp"

struct pg_conn;

namespace quintet::storage::postgres {

using Clock = std::chrono::steady_clock;

/// After this error the connection must not be used again. The statements that it has sent may or
/// may not be committed.
class DatabaseError : public StorageError {
 public:
  using StorageError::StorageError;
};

/// Only a literal converts to this, so no value can be pasted into a statement.
struct Sql {
  consteval Sql(const char* literal) : text(literal) {}
  const char* text;
};

/// Each method throws DatabaseError on failure. Only one thread may use a connection at a time.
class Connection {
 public:
  /// The longest that one call of `run` waits for its results.
  static constexpr std::chrono::seconds io_timeout{5};

  explicit Connection(const Url& url);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  /// Queues a statement, which is sent with the next `run`. Its result rows are discarded.
  void queue(Sql sql, const auto&... values) { send(sql, {parameter(values)...}); }

  /// Runs the queued statements and then this one, and returns the rows of this one. Unless a BEGIN
  /// is open, they form one transaction, which is committed when this returns.
  Rows run(Sql sql, const auto&... values) {
    queue(sql, values...);
    return finish();
  }

  /// Returns the payloads of the notifications on the channels that this connection LISTENs to. It
  /// waits at most `longest` for the first one.
  Strings notifications(std::chrono::milliseconds longest);

  /// Returns false if the server has closed the connection since the last statement.
  bool is_open();
  /// Returns the server's host and port.
  std::string server() const;

 private:
  void send(Sql sql, const Strings& parameters);
  Rows finish();
  void await_result(Clock::time_point deadline);
  bool poll(short events, Clock::duration longest);
  void require(int succeeded) const;

  std::unique_ptr<pg_conn, void (*)(pg_conn*)> connection_;
  std::unordered_map<const char*, std::string> prepared_;
  bool missed_standby_ = false;
};

}  // namespace quintet::storage::postgres
