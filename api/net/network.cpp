#include "api/net/network.hpp"

#include <future>
#include <thread>

#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <spdlog/spdlog.h>

#include "api/net/plain_stream.hpp"
#include "api/net/tls.hpp"
#include "auc/throttle.hpp"

namespace quintet::net {

using namespace std::chrono_literals;

// One thread with its own queue, so that a connection needs no lock.
class Network::Loop final : public auc::Executor {
 public:
  ~Loop() override { stop(); }

  asio::io_context& context() { return context_; }

  bool is_current() override { return context_.get_executor().running_in_this_thread(); }
  void post(std::function<void()> work) override { asio::post(context_, std::move(work)); }

  void after(Clock::duration time, std::function<void()> work) {
    auto timer = std::make_shared<asio::steady_timer>(context_, time);
    timer->async_wait([timer, work = std::move(work)](ErrorCode) { work(); });
  }

  void every(Clock::duration time, std::function<void()> work) {
    after(time, [=, this] {
      every(time, work);
      work();
    });
  }

  void start() {
    thread_ = std::thread([this] {
      const auto work = asio::make_work_guard(context_);
      while (!context_.stopped()) {
        try {
          context_.run();
        } catch (const std::exception& fault) {
          spdlog::error("a connection failed: {}", fault.what());
        }
      }
    });
  }

  void stop() {
    context_.stop();
    if (thread_.joinable()) {
      thread_.join();
    }
  }

 private:
  asio::io_context context_{1};
  std::thread thread_;
};

class Network::Listener {
 public:
  Listener(Network& network, const Endpoint& endpoint, const std::optional<TlsFiles>& tls,
           Protocol protocol)
      : network_(network),
        loop_(*network.loops_.front()),
        tls_(tls ? std::optional(server_tls(*tls)) : std::nullopt),
        acceptor_(loop_.context(), to_asio(endpoint)),
        protocol_(std::move(protocol)) {
    accept();
  }

  Endpoint endpoint() const { return from_asio(acceptor_.local_endpoint()); }
  void close() { acceptor_.close(); }

 private:
  void accept() {
    if (!acceptor_.is_open()) {
      return;
    }
    if (network_.table_.is_crowded()) {
      return loop_.after(1ms, [this] { accept(); });
    }
    Loop& loop = network_.next_loop();
    acceptor_.async_accept(loop.context(), peer_, [this, &loop](ErrorCode error, Socket socket) {
      if (error) {
        return back_off(error);
      }
      asio::post(loop_.context(), [this] { accept(); });  // first, in case `serve` throws
      serve(std::move(socket), loop);
    });
  }

  // Most likely there is no descriptor left. The connection waits in the kernel's queue.
  void back_off(ErrorCode error) {
    if (acceptor_.is_open() && throttle_.allows()) {
      spdlog::warn("cannot accept a connection for now: {}", error.message());
    }
    loop_.after(20ms, [this] { accept(); });
  }

  void serve(Socket socket, Loop& loop) {
    std::unique_ptr<Stream> stream = tls_ ? make_tls_stream(std::move(socket), *tls_)
                                          : std::make_unique<PlainStream>(std::move(socket));
    const Address peer = from_asio(peer_).address;
    std::shared_ptr<Connection> connection =
        protocol_({std::move(stream), peer, loop, network_.table_});
    if (network_.table_.add(*connection)) {
      return loop.dispatch([connection = std::move(connection)] { connection->start(); });
    }
    connection->refuse();
    if (throttle_.allows()) {
      spdlog::warn("refused {}: at --max-connections or --max-connections-per-address",
                   peer.text());
    }
  }

  Network& network_;
  Loop& loop_;
  std::optional<asio::ssl::context> tls_;
  asio::ip::tcp::acceptor acceptor_;
  asio::ip::tcp::endpoint peer_;
  Protocol protocol_;
  auc::Throttle throttle_;
};

Network::Network(unsigned threads, Limits limits) : table_(limits) {
  std::generate_n(std::back_inserter(loops_), threads, [] { return std::make_unique<Loop>(); });
  loops_.front()->every(250ms, [this] { table_.close_overdue(); });
}

Network::~Network() {
  std::ranges::for_each(loops_, &Loop::stop);
}

Network::Loop& Network::next_loop() {
  return *loops_[turn_++ % loops_.size()];
}

Endpoint Network::listen(const Endpoint& endpoint, const std::optional<TlsFiles>& tls,
                         Protocol protocol) {
  try {
    listeners_.push_back(std::make_unique<Listener>(*this, endpoint, tls, std::move(protocol)));
    return listeners_.back()->endpoint();
  } catch (const boost::system::system_error& fault) {
    throw std::runtime_error(
        fmt::format("cannot listen on {}: {}", endpoint.text(), fault.code().message()));
  }
}

void Network::start() {
  std::ranges::for_each(loops_, &Loop::start);
}

void Network::stop(Clock::duration grace) {
  const Clock::time_point deadline = Clock::now() + grace;
  std::promise<void> closed;
  loops_.front()->dispatch([&] {
    std::ranges::for_each(listeners_, &Listener::close);
    table_.drain_all();
    closed.set_value();
  });
  closed.get_future().wait();
  while (table_.size() > 0 && Clock::now() < deadline) {
    std::this_thread::sleep_for(5ms);
  }
  std::ranges::for_each(loops_, &Loop::stop);
}

}  // namespace quintet::net
