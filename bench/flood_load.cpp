// Sends a flood to a server on loopback, and single vector requests beside it at a steady rate. It
// prints the p50, p99 and p99.9 of their times in microseconds.
//
//     flood_load http|https PORT TOKEN RATE SECONDS [FLOOD] < IMSIS
//     FLOOD: FILE paced RATE | FILE pipelined|reconnecting|deaf PORT CONNECTIONS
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

#include "raw_flood.hpp"

namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using quintet::bench::RawFlood;
using Clock = std::chrono::steady_clock;
using Microseconds = std::chrono::duration<double, std::micro>;

constexpr std::size_t connections = 128;
constexpr std::chrono::seconds io_timeout{30};
// A flood is not refused until its token bucket is empty, so timing starts this much later.
constexpr std::chrono::milliseconds flood_lead{1300};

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

  /// Sends the next request if it is due. `done` gets the answer and its latency.
  void step(Clock::time_point start, auto done) {
    const Clock::time_point due = next_due(start);
    if (Connection* const connection = take_idle(due)) {
      connection->ask(next_request(), [=, this](const std::string& answer) {
        done(answer, Clock::now() - due);
        idle_.push_back(connection);
      });
    }
  }

 private:
  Clock::time_point next_due(Clock::time_point start) const {
    return start + std::chrono::nanoseconds(sent_ * std::nano::den / rate_);
  }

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

std::vector<Microseconds> run(const std::vector<std::string>& arguments) {
  asio::io_context context(1);
  const auto work = asio::make_work_guard(context);
  asio::ssl::context tls(asio::ssl::context::tls_client);
  const auto connect = [&] {
    return std::make_unique<Connection>(context, tls, arguments.at(1) == "https",
                                        std::stoi(arguments.at(2)));
  };
  const std::size_t rate = std::stoul(arguments.at(4));
  const std::size_t total = rate * std::max(1UL, std::stoul(arguments.at(5)));
  Pacer honest(vector_requests(arguments.at(3)), rate, connect);
  std::optional<Pacer> flood;
  std::optional<RawFlood> raw_flood;
  const std::string manner = arguments.size() > 6 ? arguments.at(7) : "";
  if (manner == "paced") {
    flood.emplace(records_in(std::ifstream(arguments[6])), std::stoul(arguments.at(8)), connect);
  } else if (!manner.empty()) {
    using enum RawFlood::Manner;
    const std::map<std::string, RawFlood::Manner> manners{
        {"pipelined", pipelined}, {"reconnecting", reconnecting}, {"deaf", deaf}};
    raw_flood.emplace(context, manners.at(manner), std::stoi(arguments.at(8)),
                      std::stoul(arguments.at(9)), records_in(std::ifstream(arguments[6])));
  }

  std::vector<Microseconds> times;
  times.reserve(total + connections);
  for (const Clock::time_point start = Clock::now(); times.size() < total; context.poll_one()) {
    if (Clock::now() > start + std::chrono::seconds(total / rate) + io_timeout) {
      throw std::runtime_error("the server cannot keep up");
    }
    honest.step(start, [&](const std::string& answer, Clock::duration time) {
      if (!answer.starts_with("HTTP/1.1 200")) {
        throw std::runtime_error(answer);
      }
      if (manner.empty() || manner == "deaf" || Clock::now() > start + flood_lead) {
        times.emplace_back(time);
      }
    });
    if (raw_flood) {
      raw_flood->step();
    } else if (flood) {
      flood->step(start, [](const std::string& /*any*/, Clock::duration /*time*/) {});
    }
  }
  return times;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    std::vector<Microseconds> times = run({argv, argv + argc});
    std::ranges::sort(times);
    for (const std::size_t per_mille : {500, 990, 999}) {
      std::cout << times[times.size() * per_mille / 1000].count() << '\n';
    }
  } catch (const std::exception& fault) {
    std::cerr << "flood_load: " << fault.what() << '\n';
    return 1;
  }
}
