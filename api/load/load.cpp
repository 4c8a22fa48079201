#include "api/load/load.hpp"

#include <deque>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>

#include "api/load/session.hpp"

namespace quintet::load {
namespace {

using namespace std::chrono_literals;

constexpr Clock::duration tick = 100ms;
// A timer wakes about this late, and that would count as the server's latency.
constexpr Clock::duration timer_slack = 80us;
// A server that was started just before the load may still be importing its SIMs.
constexpr Clock::duration shortest_first_wait = 15s;

class Runner final : private Run {
 public:
  Runner(const Settings& settings, const std::vector<auc::Subscriber>& subscribers)
      : settings_(settings), count_(settings.count) {
    sims_.reserve(subscribers.size());
    for (const auc::Subscriber& subscriber : subscribers) {
      free_sims_.push_back(&sims_.emplace_back(Sim{subscriber}));
    }
    while (sessions_.size() < settings.connections) {
      sessions_.push_back(make_session());
    }
    if (settings.rate > 0 && settings.duration) {
      count_ = std::min<std::uint64_t>(count_, settings.rate * (*settings.duration / 1ms) / 1000);
    }
  }

  Report run(const std::function<void(const Report&)>& progress) {
    connect_all();
    start_ = last_connected_ = now_ = Clock::now();
    for (Clock::time_point next_tick = now_ + tick; report_.requests < count_;
         now_ = Clock::now()) {
      if (settings_.rate == 0 && settings_.duration && now_ > start_ + *settings_.duration) {
        count_ = begun_;
      }
      if (now_ > next_tick) {
        next_tick = now_ + tick;
        on_tick();
        report_.elapsed = now_ - start_;
        progress(report_);
      }
      begin_due_requests();
      if (context_.poll_one() == 0 && report_.requests < count_) {
        wait(next_tick);
      }
    }
    report_.elapsed = now_ - start_;
    return report_;
  }

 private:
  struct Begun {
    Sim* sim;
    std::uint32_t serial;
    Clock::time_point time;

    bool is_open() const { return sim->session != nullptr && sim->serial == serial; }
  };

  std::unique_ptr<Session> make_session() {
    switch (settings_.via) {
      case Via::s6a:
      case Via::cx:
        return make_diameter_session(*this, sessions_.size() + 1);
      case Via::gsup:
        return make_gsup_session(*this, sessions_.size() + 1);
      case Via::nudm:
        return make_nudm_session(*this);
      case Via::sip:
        return make_sip_session(*this);
      case Via::rest:
      case Via::bulk:
      case Via::packed:
      case Via::digest:
        break;
    }
    return make_http_session(*this);
  }

  // Returns why a connection could not be made, or an empty string.
  std::string reconnect() {
    for (const std::unique_ptr<Session>& session : sessions_) {
      if (std::string fault = session->connect(); !fault.empty()) {
        return fault;
      }
    }
    return {};
  }

  void connect_all() {
    const Clock::time_point deadline =
        Clock::now() + std::max(settings_.timeout, shortest_first_wait);
    while (!std::ranges::all_of(sessions_, &Session::is_ready)) {
      const std::string fault = reconnect();
      if (Clock::now() > deadline) {
        throw std::runtime_error(fmt::format(
            "cannot connect to {}: {}", settings_.target.text(),
            fault.empty() ? fmt::format("it does not speak {} to us", auc::name_of(settings_.via))
                          : fault));
      }
      context_.run_for(20ms);
    }
  }

  Clock::time_point next_due() const {
    if (settings_.rate == 0) {
      return now_;
    }
    const std::chrono::duration<double> offset(static_cast<double>(begun_) /
                                               static_cast<double>(settings_.rate));
    return start_ + std::chrono::duration_cast<Clock::duration>(offset);
  }

  bool can_begin() const { return begun_ < count_ && !free_sims_.empty() && !offered_.empty(); }

  void begin_due_requests() {
    while (can_begin() && next_due() <= now_) {
      Session& session = *offered_.front();
      offered_.pop_front();
      session.is_offered = false;
      while (session.has_room() && begun_ < count_ && !free_sims_.empty() && next_due() <= now_) {
        Sim& sim = *free_sims_.front();
        free_sims_.pop_front();
        sim.session = &session;
        sim.due = next_due();
        ++begun_;
        ++session.in_flight;
        in_flight_.push_back({&sim, ++sim.serial, now_});
        session.send(sim);
      }
      session.flush();
      offer(session);
    }
  }

  // The idle time ends with the first answer, because the checks of the others are work.
  void wait(Clock::time_point latest) {
    const Clock::time_point start = Clock::now();
    const bool is_blocked = settings_.rate > 0 && begun_ < count_ && !can_begin();
    first_finish_.reset();
    const Clock::time_point until =
        can_begin() ? std::min(latest, next_due() - timer_slack) : latest;
    if (until > start) {
      context_.run_one_until(until);
    }
    const Clock::time_point end = first_finish_.value_or(Clock::now());
    report_.idle += end - (until > start ? start : now_);
    if (is_blocked && end > next_due()) {
      report_.held_up += end - std::max(start, next_due());
    }
  }

  void on_tick() {
    std::erase_if(in_flight_, [](const Begun& each) { return !each.is_open(); });
    for (const Begun& each : in_flight_) {
      if (each.is_open() && now_ > each.time + settings_.timeout) {
        each.sim->session->on_timeout(*each.sim);
      }
    }
    for (; begun_ < count_ && now_ > next_due() + settings_.timeout; ++begun_) {
      count_failure("not_sent", {});
    }
    for (const std::unique_ptr<Session>& session : sessions_) {
      session->on_tick();
    }
    reconnect();
    if (std::ranges::any_of(sessions_, &Session::is_ready)) {
      last_connected_ = now_;
    } else if (settings_.rate == 0 && begun_ < count_ &&
               now_ > last_connected_ + settings_.timeout) {
      count_failure("no_connection", {});
      count_ = ++begun_;
    }
  }

  void count_failure(Failure failure, auc::Imsi imsi) {
    constexpr std::size_t max_causes = 100;
    constexpr std::size_t max_examples = 3;
    const bool has_place = report_.failed.size() < max_causes || report_.failed.contains(failure);
    Report::Failures& failures = report_.failed[std::string(has_place ? failure : "other")];
    if (!imsi.empty() && failures.some.size() < max_examples &&
        std::ranges::count(failures.some, imsi) == 0) {
      failures.some.push_back(imsi);
    }
    ++failures.count;
    ++report_.requests;
  }

  const Settings& settings() const override { return settings_; }
  boost::asio::io_context& context() override { return context_; }
  std::span<Sim> sims() override { return sims_; }
  void count_resync() override { ++report_.resyncs; }

  void finish(Sim& sim, Failure failure) override {
    const Clock::time_point now = Clock::now();
    first_finish_ = first_finish_.value_or(now);
    if (failure != "timeout" && failure != "connection_closed") {
      report_.latency.add(static_cast<std::uint64_t>((now - sim.due) / 1us));
    }
    if (failure.empty()) {
      ++report_.ok;
      ++report_.requests;
    } else {
      count_failure(failure, sim.subscriber.imsi);
    }
    Session& session = *std::exchange(sim.session, nullptr);
    --session.in_flight;
    offer(session);
    sim.messages = 0;
    sim.resync.reset();
    sim.login.reset();
    free_sims_.push_back(&sim);
  }

  void abandon(Session& session, Failure failure) override {
    for (auto each = in_flight_.rbegin(); session.in_flight > 0; ++each) {
      if (each->is_open() && each->sim->session == &session) {
        finish(*each->sim, failure);
      }
    }
  }

  void offer(Session& session) override {
    if (session.has_room() && !std::exchange(session.is_offered, true)) {
      offered_.push_back(&session);
    }
  }

  const Settings& settings_;
  boost::asio::io_context context_{BOOST_ASIO_CONCURRENCY_HINT_UNSAFE};
  const boost::asio::executor_work_guard<boost::asio::io_context::executor_type> work_{
      context_.get_executor()};
  std::vector<Sim> sims_;
  std::vector<std::unique_ptr<Session>> sessions_;
  std::deque<Sim*> free_sims_;
  std::deque<Session*> offered_;
  std::vector<Begun> in_flight_;  // Each tick drops the finished ones.

  std::uint64_t count_;
  std::uint64_t begun_ = 0;
  Clock::time_point start_;
  Clock::time_point now_;
  Clock::time_point last_connected_;
  std::optional<Clock::time_point> first_finish_;
  Report report_;
};

}  // namespace

Report run(const Settings& settings, const std::vector<auc::Subscriber>& subscribers,
           const std::function<void(const Report&)>& progress) {
  return Runner(settings, subscribers).run(progress);
}

}  // namespace quintet::load
