// Sends single vector requests to a server on loopback at a steady rate, and prints the p50, p99
// and p99.9 of their times in microseconds.
//
//     paced_load http|https PORT TOKEN RATE SECONDS < IMSIS
//
// A request's time runs from when it was due. wrk's runs from when it was sent, so a server that
// stalls is sent less, and looks better than it is.
#include <chrono>
#include <deque>
#include <iostream>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/read_until.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/write.hpp>
#include <fmt/format.h>

namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using Clock = std::chrono::steady_clock;
using Microseconds = std::chrono::duration<double, std::micro>;

constexpr std::size_t connections = 128;
constexpr std::chrono::seconds patience{30};

// With one request in flight.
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
      asio::async_read_until(stream, asio::dynamic_buffer(response_), "}\n",
                             [this, done](boost::system::error_code error, std::size_t) {
                               if (error || !response_.starts_with("HTTP/1.1 200")) {
                                 throw std::runtime_error(error ? error.message() : response_);
                               }
                               response_.clear();
                               done();
                             });
    };
    is_secure_ ? exchange(stream_) : exchange(stream_.next_layer());
  }

 private:
  asio::ssl::stream<tcp::socket> stream_;
  bool is_secure_;
  std::string response_;
};

std::vector<Microseconds> run(const std::vector<std::string>& arguments) {
  const std::vector<std::string> imsis(std::istream_iterator<std::string>(std::cin), {});
  const std::size_t rate = std::stoul(arguments.at(4));
  const std::size_t total = rate * std::stoul(arguments.at(5));
  if (imsis.empty() || total == 0) {
    throw std::runtime_error("it needs IMSIs, and a RATE and SECONDS above 0");
  }
  asio::io_context context(1);
  const auto work = asio::make_work_guard(context);
  asio::ssl::context tls(asio::ssl::context::tls_client);
  std::deque<Connection> all;
  std::deque<Connection*> idle;
  while (all.size() < connections) {
    idle.push_back(
        &all.emplace_back(context, tls, arguments.at(1) == "https", std::stoi(arguments.at(2))));
  }

  std::vector<Microseconds> times;
  times.reserve(total);
  const Clock::time_point start = Clock::now();
  for (std::size_t sent = 0; times.size() < total; context.poll()) {
    const auto due = start + std::chrono::nanoseconds(sent * std::nano::den / rate);
    if (sent < total && !idle.empty() && Clock::now() >= due) {
      Connection* const connection = idle.front();
      idle.pop_front();
      connection->ask(fmt::format("POST /v1/subscribers/{}/vectors HTTP/1.1\r\nHost: bench\r\n"
                                  "X-API-Key: {}\r\n\r\n",
                                  imsis[sent++ % imsis.size()], arguments.at(3)),
                      [&, connection, due] {
                        times.emplace_back(Clock::now() - due);
                        idle.push_back(connection);
                      });
    } else if (Clock::now() > due + patience) {
      throw std::runtime_error("the server cannot keep up");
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
    std::cerr << "paced_load: " << fault.what() << '\n';
    return 1;
  }
}
