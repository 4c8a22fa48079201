// Sends a flood to a server on loopback, and single vector requests beside it at a steady rate. It
// prints the median and the p99 of their times, and the median of the CPU time that the process PID
// used while each waited, all in microseconds. Then it leaves out the requests that fell due while
// another process held a core, and prints the p99 of the rest and the percentage left out.
//
//     flood_load http|https PORT PID TOKEN RATE SECONDS [FLOOD] < IMSIS
//     FLOOD: FILE paced RATE | FILE pipelined|reconnecting|deaf|abandoning PORT CONNECTIONS
//
// FILE holds what a flood sends, one record a line, in hex. A paced flood sends HTTP requests as
// the honest client does, and raw_flood.hpp describes the others. This program sends the flood too,
// because `quintet load` beside it would compete for its core, and that delay would count as the
// server's latency. With `deaf`, the honest requests are timed from the flood's first byte.
//
// A request's latency is measured from when it was due. wrk measures from when it was sent, so a
// server that stalls is sent less, and looks better than it is.
#include <array>
#include <chrono>
#include <ctime>
#include <deque>
#include <fstream>
#include <iostream>
#include <map>
#include <optional>

#include <boost/algorithm/hex.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/write.hpp>
#include <fmt/format.h>

#include "auc/base/priority.hpp"
#include "other_processes.hpp"
#include "raw_flood.hpp"

namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using quintet::bench::OtherProcesses;
using quintet::bench::RawFlood;
using Clock = std::chrono::steady_clock;
using Microseconds = std::chrono::duration<double, std::micro>;

constexpr std::size_t connections = 128;
constexpr std::chrono::seconds io_timeout{30};
// A flood is not refused until its token bucket is empty, so timing starts this much later.
constexpr std::chrono::milliseconds flood_lead{1300};
constexpr std::size_t max_rate_for_sleep = 2000;

// Reads the CPU time of another process. The kernel brings it up to date only when a thread stops
// running and at each tick, so it is exact only for a server that often waits.
class CpuClock {
 public:
  explicit CpuClock(pid_t pid) {
    if (clock_getcpuclockid(pid, &id_) != 0) {
      throw std::runtime_error("there is no process with that PID");
    }
  }

  Microseconds now() const {
    timespec time{};
    clock_gettime(id_, &time);
    return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
  }

 private:
  clockid_t id_ = 0;
};

// Leaves the core to others, such as a database, while the next request is far off. It spins for
// the last stretch, because a timer is often late.
class Waiter {
 public:
  explicit Waiter(asio::io_context& context) : context_(context), timer_(context) {}

  /// Returns before `due`, and says whether it has run a handler.
  bool run_one(Clock::time_point due) {
    constexpr std::chrono::microseconds last_stretch{200};
    const Clock::time_point wake = due - last_stretch;
    if (Clock::now() >= wake) {
      return context_.poll_one() > 0;
    }
    if (timer_.expiry() != wake) {
      timer_.expires_at(wake);
      timer_.async_wait([](boost::system::error_code /*any*/) {});
    }
    return context_.run_one() > 0;
  }

 private:
  asio::io_context& context_;
  asio::steady_timer timer_;
};

// One connection, which has at most one request in flight.
class Connection {
 public:
  Connection(asio::io_context& context, asio::ssl::context& tls, bool is_secure, std::uint16_t port)
      : stream_(context, tls), is_secure_(is_secure) {
    stream_.next_layer().connect({asio::ip::address_v4::loopback(), port});
    stream_.next_layer().set_option(tcp::no_delay(true));
    if (is_secure) {
      stream_.handshake(asio::ssl::stream_base::client);
    }
  }

  void ask(const std::string& request, auto done) {
    const auto exchange = [&](auto& stream) {
      asio::write(stream, asio::buffer(request));
      read(stream, done);
    };
    if (is_secure_) {
      exchange(stream_);
    } else {
      exchange(stream_.next_layer());
    }
  }

 private:
  // This avoids asio's read_until, which searches every byte, so that a flood's large answers would
  // delay the honest requests.
  template <class Stream, class Done>
  void read(Stream& stream, Done done) {
    const auto took = [this, &stream, done](boost::system::error_code error, std::size_t size) {
      if (error) {
        throw std::runtime_error(error.message());
      }
      if (!response_.append(part_.data(), size).ends_with("}\n")) {
        return read(stream, done);
      }
      done(response_);
      response_.clear();
    };
    stream.async_read_some(asio::buffer(part_), took);
  }

  asio::ssl::stream<tcp::socket> stream_;
  bool is_secure_;
  std::array<char, 65536> part_{};
  std::string response_;
};

// Cycles through its requests, and sends each when it is due and a connection is free.
class Pacer {
 public:
  Pacer(std::vector<std::string> requests, std::size_t rate, auto connect)
      : requests_(std::move(requests)), rate_(rate) {
    if (requests_.empty() || rate == 0) {
      throw std::runtime_error("it needs something to send, and a rate above 0");
    }
    while (all_.size() < connections) {
      idle_.push_back(all_.emplace_back(connect()).get());
    }
  }

  bool has_idle() const { return !idle_.empty(); }
  Clock::time_point next_due(Clock::time_point start) const {
    return start + std::chrono::nanoseconds(sent_ * std::nano::den / rate_);
  }

  /// Sends the next request if it is due. `begin` is then given the time at which it was due, and
  /// returns the function that gets the answer.
  void step(Clock::time_point start, auto begin) {
    const Clock::time_point due = next_due(start);
    if (Connection* const connection = take_idle(due)) {
      connection->ask(next_request(), [=, this, done = begin(due)](const std::string& answer) {
        done(answer);
        idle_.push_back(connection);
      });
    }
  }

 private:
  const std::string& next_request() { return requests_[sent_++ % requests_.size()]; }

  Connection* take_idle(Clock::time_point due) {
    if (idle_.empty() || Clock::now() < due) {
      return nullptr;
    }
    Connection* const connection = idle_.front();
    idle_.pop_front();
    return connection;
  }

  std::vector<std::string> requests_;
  std::size_t rate_;
  std::size_t sent_ = 0;
  std::vector<std::unique_ptr<Connection>> all_;
  std::deque<Connection*> idle_;
};

std::vector<std::string> vector_requests(const std::string& token) {
  std::vector<std::string> requests;
  for (std::string imsi; std::cin >> imsi;) {
    requests.push_back(fmt::format(
        "POST /v1/subscribers/{}/vectors HTTP/1.1\r\nHost: bench\r\nX-API-Key: {}\r\n\r\n", imsi,
        token));
  }
  return requests;
}

std::vector<std::string> records_in(std::ifstream file) {
  std::vector<std::string> records;
  for (std::string line; std::getline(file, line);) {
    records.push_back(boost::algorithm::unhex(line));
  }
  return records;
}

struct Times {
  std::vector<Clock::time_point> due;
  std::vector<Microseconds> by_the_clock;
  std::vector<Microseconds> of_the_cpu;
};

Times run(const std::vector<std::string>& arguments) {
  asio::io_context context(1);
  asio::io_context second_context(1);
  const std::array work{asio::make_work_guard(context), asio::make_work_guard(second_context)};
  asio::ssl::context tls(asio::ssl::context::tls_client);
  const auto connect_on = [&](asio::io_context& own) {
    return [&] {
      return std::make_unique<Connection>(own, tls, arguments.at(1) == "https",
                                          std::stoi(arguments.at(2)));
    };
  };
  const CpuClock cpu(std::stoi(arguments.at(3)));
  const std::size_t rate = std::stoul(arguments.at(5));
  const std::size_t total = rate * std::max(1UL, std::stoul(arguments.at(6)));
  // An honest answer must not queue behind the flood's handlers, so those get a context of their
  // own. At a low rate there is only one, because a thread cannot sleep on two.
  asio::io_context& flood_context = rate < max_rate_for_sleep ? context : second_context;
  const std::vector<std::string> requests = vector_requests(arguments.at(4));
  Pacer honest(requests, rate, [&] {
    // A full server keeps only a few places for connections that have not said who they are.
    std::unique_ptr<Connection> connection = connect_on(context)();
    bool is_answered = false;
    connection->ask(requests.front(), [&](const std::string& /*any*/) { is_answered = true; });
    while (!is_answered) {
      context.run_one();
    }
    return connection;
  });
  std::optional<Pacer> flood;
  std::optional<RawFlood> raw_flood;
  const std::string manner = arguments.size() > 7 ? arguments.at(8) : "";
  if (manner == "paced") {
    flood.emplace(records_in(std::ifstream(arguments[7])), std::stoul(arguments.at(9)),
                  connect_on(flood_context));
  } else if (!manner.empty()) {
    using enum RawFlood::Manner;
    const std::map<std::string, RawFlood::Manner> manners{{"pipelined", pipelined},
                                                          {"reconnecting", reconnecting},
                                                          {"deaf", deaf},
                                                          {"abandoning", abandoning}};
    raw_flood.emplace(flood_context, manners.at(manner), std::stoi(arguments.at(9)),
                      std::stoul(arguments.at(10)), records_in(std::ifstream(arguments[7])));
  }

  Times times;
  Waiter waiter(context);
  const Clock::time_point start = Clock::now();
  const auto time_it = [&](Clock::time_point due) {
    return [&, due, cpu_before = cpu.now()](const std::string& answer) {
      if (!answer.starts_with("HTTP/1.1 200")) {
        throw std::runtime_error(answer);
      }
      if (manner.empty() || manner == "deaf" || Clock::now() > start + flood_lead) {
        times.due.push_back(due);
        times.by_the_clock.emplace_back(Clock::now() - due);
        times.of_the_cpu.push_back(cpu.now() - cpu_before);
      }
    };
  };
  while (times.by_the_clock.size() < total) {
    if (Clock::now() > start + std::chrono::seconds(total / rate) + io_timeout) {
      throw std::runtime_error("the server cannot keep up");
    }
    honest.step(start, time_it);
    Clock::time_point due = honest.next_due(start);
    if (raw_flood) {
      raw_flood->step();
    } else if (flood) {
      flood->step(start, [](Clock::time_point /*due*/) { return [](const std::string&) {}; });
      due = flood->has_idle() ? std::min(due, flood->next_due(start)) : due;
    }
    if (!waiter.run_one(due)) {
      second_context.poll_one();
    }
  }
  return times;
}

std::vector<Microseconds> undisturbed(const Times& times,
                                      const std::vector<OtherProcesses::Run>& runs) {
  std::vector<Microseconds> kept;
  for (std::size_t i = 0; i < times.due.size(); ++i) {
    const auto disturbs = [due = times.due[i]](const OtherProcesses::Run& run) {
      return run.begin <= due && due < run.end;
    };
    if (std::ranges::none_of(runs, disturbs)) {
      kept.push_back(times.by_the_clock[i]);
    }
  }
  return kept;
}

double percentile(std::vector<Microseconds> times, std::size_t percent) {
  std::ranges::sort(times);
  return times.at(times.size() * percent / 100).count();
}

}  // namespace

int main(int argc, char** argv) {
  // A database may share this core, and a request that is sent late would count as a slow answer.
  quintet::auc::ask_for_short_time_slices();
  try {
    const OtherProcesses others;
    const Times times = run({argv, argv + argc});
    const std::vector<Microseconds> kept = undisturbed(times, others.runs());
    const double share = static_cast<double>(kept.size()) / static_cast<double>(times.due.size());
    fmt::print("{} {} {} {} {}\n", percentile(times.by_the_clock, 50),
               percentile(times.by_the_clock, 99), percentile(times.of_the_cpu, 50),
               percentile(kept, 99), 100 * (1 - share));
  } catch (const std::exception& fault) {
    std::cerr << "flood_load: " << fault.what() << '\n';
    return 1;
  }
}
