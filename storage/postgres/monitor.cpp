#include "storage/postgres/monitor.hpp"

#include "auc/base/log.hpp"

namespace quintet::storage::postgres {
namespace {

constexpr std::chrono::milliseconds interval{100};

}  // namespace

Monitor::Monitor(Database& database, ClientCache& client_cache, Relay& relay,
                 std::function<void()> each_second)
    : database_(database),
      client_cache_(client_cache),
      relay_(relay),
      each_second_(std::move(each_second)) {
  connect();
  heartbeat();
  thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
}

// The UPDATE changes nothing. It proves that a commit is possible, which a full disk or a missing
// synchronous standby would prevent.
void Monitor::connect() {
  session_.reset();
  std::unique_ptr<Session> session = database_.connect();
  session->run("UPDATE quintet.meta SET version = version");
  session->run("LISTEN quintet");
  may_end_sessions_ = session
                          ->run(R"(
    SELECT has_function_privilege('pg_terminate_backend(int4, int8)', 'EXECUTE')
      AND has_table_privilege('pg_locks', 'SELECT')
      AND has_table_privilege('pg_stat_activity', 'SELECT'))")
                          .front()
                          .flag(0);
  if (!may_end_sessions_) {
    log::warn(
        "our role may not use pg_terminate_backend, pg_locks or pg_stat_activity, so a node "
        "that hangs can hold up the others");
  }
  session_ = std::move(session);
}

// No timeout of PostgreSQL's ends a session whose client has stopped in the middle of a pipeline,
// and it keeps its locks. A node's monitor sends ten statements a second, so a node that has sent
// none for a while has hung. It is ended before the others' statements that wait for it time out.
void Monitor::end_hung_sessions() {
  const Rows ended = session_->run(R"(
    WITH locks AS MATERIALIZED (
      SELECT pid, classid::int8, objid::int8, objsubid FROM pg_locks
      WHERE locktype = 'advisory' AND granted),
    sessions AS MATERIALIZED (
      SELECT pid, xact_start, wait_event_type, max(state_change) OVER (PARTITION BY objid) AS heard
      FROM locks JOIN pg_stat_activity USING (pid)
      WHERE objsubid = 2 AND classid = $1::int8 AND datname = current_database()
        AND pg_has_role(usesysid, 'USAGE'))
    SELECT pg_terminate_backend(pid) FROM sessions
    WHERE heard < now() - interval '2.5 s' AND wait_event_type = 'Client'
      AND (xact_start IS NOT NULL
           OR pid IN (SELECT pid FROM locks WHERE (classid << 32 | objid) = $2::int8)))",
                                   locks::node_numbers, locks::edits);
  if (!ended.empty()) {
    log::warn("another node has hung, so {} of its sessions were ended to free their locks",
              ended.size());
  }
}

void Monitor::heartbeat() {
  const Clock::time_point asked = Clock::now();
  client_cache_.refresh(*session_);
  database_.renew(*session_, asked);
}

void Monitor::run(const std::stop_token& stop) {
  for (Clock::time_point next_second, next_check; !stop.stop_requested();) {
    const std::uint64_t generation = database_.generation();
    try {
      if (session_ && session_->generation == generation) {
        relay_.receive(*session_, session_->notifications(interval));
      } else {
        connect();
      }
      heartbeat();
      if (may_end_sessions_ && Clock::now() >= next_check) {
        next_check = Clock::now() + 4 * interval;
        end_hung_sessions();
      }
      if (Clock::now() >= next_second) {
        next_second = Clock::now() + std::chrono::seconds(1);
        each_second_();
      }
    } catch (const std::exception& fault) {
      database_.report(generation, fault.what());
      std::this_thread::sleep_for(interval);
    }
  }
}

}  // namespace quintet::storage::postgres
