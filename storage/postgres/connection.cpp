#include "storage/postgres/connection.hpp"

#include <array>

#include <libpq-fe.h>
#include <poll.h>

namespace quintet::storage::postgres {
namespace {

constexpr int binary = 1;

// The URL comes last, so that its parameters override these defaults.
PGconn* connect(const Url& url) {
  const std::array<const char*, 9> keywords{
      "connect_timeout",  "target_session_attrs", "application_name", "keepalives_idle",
      "keepalives_count", "keepalives_interval",  "tcp_user_timeout", "dbname"};
  const std::array<const char*, 9> values{"2", "read-write", "quintet", "5",
                                          "3", "2",          "10000",   url.expose()};
  return PQconnectdbParams(keywords.data(), values.data(), 1);
}

std::string one_line(std::string_view message) {
  std::string line;
  for (const char c : message) {
    const bool is_space = c == ' ' || c == '\n' || c == '\t';
    if (!is_space || !line.ends_with(' ')) {
      line += is_space ? ' ' : c;
    }
  }
  return line.substr(0, line.find_last_not_of(' ') + 1);
}

// If a commit is cancelled while it waits for a synchronous standby, PostgreSQL reports success and
// sends only a warning. The standby may lack that commit, so `finish` treats it as a failure.
void on_notice(void* missed_standby, const PGresult* notice) {
  const char* const source = PQresultErrorField(notice, PG_DIAG_SOURCE_FUNCTION);
  if (source != nullptr && std::string_view(source) == "SyncRepWaitForLSN") {
    *static_cast<bool*>(missed_standby) = true;
  }
}

// The planner may use only index scans, so that every statement locks rows in key order and none
// deadlock. The timeouts release the locks of a node that has died or hung.
constexpr Sql apply_settings = R"(
  SELECT set_config(name, value, false)
  FROM pg_settings JOIN (VALUES
    ('default_transaction_isolation', 'read committed'),
    ('enable_bitmapscan', 'off'),
    ('enable_hashjoin', 'off'),
    ('enable_mergejoin', 'off'),
    ('enable_seqscan', 'off'),
    ('jit', 'off'),
    ('max_parallel_workers_per_gather', '0'),
    ('plan_cache_mode', 'force_generic_plan'),
    ('idle_in_transaction_session_timeout', '3s'),
    ('idle_session_timeout', '0'),
    ('statement_timeout', '4s'),
    ('tcp_keepalives_count', '3'),
    ('tcp_keepalives_idle', '5'),
    ('tcp_keepalives_interval', '2'),
    ('tcp_user_timeout', '10s'),
    ('synchronous_commit', regexp_replace(current_setting('synchronous_commit'), 'off|local', 'on'))
  ) AS wanted (name, value) USING (name))";

}  // namespace

Connection::Connection(const Url& url) : connection_(connect(url), PQfinish) {
  PGconn* const connection = connection_.get();
  require(PQstatus(connection) == CONNECTION_OK ? 1 : 0);
  PQsetNoticeReceiver(connection, on_notice, &missed_standby_);
  require(PQsetnonblocking(connection, 1) + 1);
  require(PQenterPipelineMode(connection));
  run(apply_settings);
}

void Connection::send(Sql sql, const Strings& parameters) {
  PGconn* const connection = connection_.get();
  if (parameters.empty()) {
    return require(
        PQsendQueryParams(connection, sql.text, 0, nullptr, nullptr, nullptr, nullptr, binary));
  }
  const auto [name, is_new] = prepared_.try_emplace(sql.text, std::to_string(prepared_.size()));
  if (is_new) {
    require(PQsendPrepare(connection, name->second.c_str(), sql.text, 0, nullptr));
  }
  std::vector<const char*> values;
  std::vector<int> sizes;
  for (const std::string& each : parameters) {
    values.push_back(each.data());
    sizes.push_back(static_cast<int>(each.size()));
  }
  const std::vector<int> formats(parameters.size(), binary);
  require(PQsendQueryPrepared(connection, name->second.c_str(), static_cast<int>(values.size()),
                              values.data(), sizes.data(), formats.data(), binary));
}

// A statement's rows arrive before its transaction commits. Only the pipeline's sync result
// confirms the commit, so no rows are returned before that.
Rows Connection::finish() {
  const Clock::time_point deadline = Clock::now() + io_timeout;
  require(PQpipelineSync(connection_.get()));
  for (Rows last;;) {
    await_result(deadline);
    PGresult* const result = PQgetResult(connection_.get());
    if (!result) {  // A null result separates the results of two statements.
      require(PQstatus(connection_.get()) == CONNECTION_OK ? 1 : 0);
      continue;
    }
    Rows rows(result);
    const ExecStatusType status = PQresultStatus(result);
    if (missed_standby_) {
      throw DatabaseError("PostgreSQL: a commit stopped waiting for the synchronous standby");
    }
    if (status == PGRES_PIPELINE_SYNC) {
      return last;
    }
    if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK) {
      // The other fields of an error may quote a row.
      const char* const primary = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
      throw DatabaseError("PostgreSQL: {}",
                          one_line(primary ? primary : PQresultErrorMessage(result)));
    }
    last = std::move(rows);
  }
}

void Connection::await_result(Clock::time_point deadline) {
  while (PQisBusy(connection_.get()) != 0) {
    const int unsent = PQflush(connection_.get());
    require(unsent + 1);
    if (PQisBusy(connection_.get()) == 0) {  // PQflush may also have read the result.
      return;
    }
    if (!poll(unsent > 0 ? POLLIN | POLLOUT : POLLIN, deadline - Clock::now()) &&
        Clock::now() >= deadline) {
      throw DatabaseError("PostgreSQL at {} gave no answer in {} seconds", server(),
                          io_timeout.count());
    }
    require(PQconsumeInput(connection_.get()));
  }
}

bool Connection::poll(short events, Clock::duration longest) {
  pollfd socket{PQsocket(connection_.get()), events};
  const auto wait = std::chrono::ceil<std::chrono::milliseconds>(longest).count();
  return ::poll(&socket, 1, std::max(static_cast<int>(wait), 0)) > 0;
}

Strings Connection::notifications(std::chrono::milliseconds longest) {
  Strings payloads;
  const auto take = [&] {
    while (PGnotify* const each = PQnotifies(connection_.get())) {
      payloads.emplace_back(each->extra);
      PQfreemem(each);
    }
  };
  take();
  if (payloads.empty() && poll(POLLIN, longest)) {
    require(PQconsumeInput(connection_.get()));
    take();
  }
  return payloads;
}

// On an idle connection that does not LISTEN, the server sends data only when it is closing the
// connection. So a readable socket means a closed connection.
bool Connection::is_open() {
  return !poll(POLLIN, {});
}

std::string Connection::server() const {
  // The port is empty if the URL lists several hosts without ports.
  const std::string_view port = PQport(connection_.get());
  return fmt::format("{}{}{}", PQhost(connection_.get()), port.empty() ? "" : ":", port);
}

void Connection::require(int succeeded) const {
  if (succeeded == 0) {
    throw DatabaseError("PostgreSQL: {}", one_line(PQerrorMessage(connection_.get())));
  }
}

}  // namespace quintet::storage::postgres
