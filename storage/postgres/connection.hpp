// One connection, in libpq's pipeline mode. Its methods wait, but never past a deadline.
#pragma once

#include <chrono>
#include <unordered_map>

#include "storage/base/storage_error.hpp"
#include "storage/postgres/url.hpp"
#include "storage/postgres/wire.hpp"

struct pg_conn;

namespace quintet::storage::postgres {

using Clock = std::chrono::steady_clock;

/// The connection is then of no further use, and what it sent may or may not be committed.
class DatabaseError : public StorageError {
 public:
  using StorageError::StorageError;
};

/// Only a literal converts to this, so no value can be pasted into a statement.
struct Sql {
  consteval Sql(const char* literal) : text(literal) {}
  const char* text;
};

/// Each method throws DatabaseError.
class Connection {
 public:
  /// For the answer to one `run`.
  static constexpr std::chrono::seconds io_timeout{5};

  explicit Connection(const Url& url);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  /// The statement goes out with the next `run`, and its rows are dropped.
  void queue(Sql sql, const auto&... values) { send(sql, {parameter(values)...}); }

  /// Runs what is queued and then this. Outside a BEGIN they are one transaction, which is
  /// committed when this returns.
  Rows run(Sql sql, const auto&... values) {
    queue(sql, values...);
    return finish();
  }

  /// The payloads of what it LISTENs to. It waits at most `longest` for the first.
  Strings notifications(std::chrono::milliseconds longest);

  /// False if the server has hung up since the last statement.
  bool is_open();
  /// Its host and port.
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
