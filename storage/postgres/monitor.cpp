#include "storage/postgres/monitor.hpp"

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
  session_ = std::move(session);
}

void Monitor::heartbeat() {
  const Clock::time_point asked = Clock::now();
  client_cache_.refresh(*session_);
  database_.renew(*session_, asked);
}

void Monitor::run(const std::stop_token& stop) {
  for (Clock::time_point next_second; !stop.stop_requested();) {
    const std::uint64_t generation = database_.generation();
    try {
      if (session_ && session_->generation == generation) {
        relay_.receive(*session_, session_->notifications(interval));
      } else {
        connect();
      }
      heartbeat();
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
