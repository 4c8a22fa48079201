#include "api/net/network.hpp"

#include <future>
#include <thread>
#include <utility>

#include "api/net/event_loop.hpp"
#include "api/net/sctp.hpp"
#include "api/net/tls.hpp"
#include "auc/base/log.hpp"
#include "auc/base/throttle.hpp"

namespace quintet::net {

using namespace std::chrono_literals;

namespace {

auto open_or_throw(const Endpoint& endpoint, std::string_view how, auto open) {
  try {
    return open();
  } catch (const boost::system::system_error& fault) {
    throw std::runtime_error(
        fmt::format("cannot listen on {}{}: {}", endpoint.text(), how, fault.code().message()));
  }
}

}  // namespace

void check_can_listen(const Endpoint& endpoint, const std::optional<TlsFiles>& tls) {
  if (tls) {
    server_tls(*tls);
  }
  open_or_throw(endpoint, "", [&] {
    asio::io_context context;
    asio::ip::tcp::acceptor acceptor(context, to_asio(endpoint).protocol());
    acceptor.set_option(asio::socket_base::reuse_address(true));
    acceptor.bind(to_asio(endpoint));
  });
}

void check_client_tls(const TlsFiles& files) {
  if (!files.peer_ca.empty()) {
    client_tls(files);
  }
}

class Network::Listener {
 public:
  using MakeStream =
      std::function<std::unique_ptr<Stream>(Socket, const Address& peer, FairExecutor&)>;

  Listener(Network& network, asio::ip::tcp::acceptor acceptor, MakeStream make_stream,
           Protocol protocol)
      : network_(network),
        loop_(*network.loops_.front()),
        executor_(loop_.executor_for(listener)),
        acceptor_(std::move(acceptor)),
        make_stream_(std::move(make_stream)),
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
    if (network_.table_.has_many_evictions_pending()) {
      return loop_.after(1ms, [this] { accept(); });
    }
    EventLoop& loop = network_.next_loop();
    acceptor_.async_accept(loop.context(), peer_, [this, &loop](ErrorCode error, Socket socket) {
      if (error) {
        return back_off(error);
      }
      accepted_ = std::move(socket);
      executor_->post([this, &loop] {
        // The next accept is posted first, in case `serve` throws.
        executor_->post([this] { accept(); });
        serve(std::move(*accepted_), loop);
      });
    });
  }

  // The likeliest cause is that no file descriptor is left. The connection waits in the kernel's
  // listen backlog until the next attempt.
  void back_off(ErrorCode error) {
    if (acceptor_.is_open() && throttle_.allows()) {
      log::warn("cannot accept a connection for now: {}", error.message());
    }
    loop_.after(20ms, [this] { accept(); });
  }

  void serve(Socket socket, EventLoop& loop) {
    const Address peer = from_asio(peer_).address;
    const std::shared_ptr<FairExecutor> executor = loop.executor_for(peer.owner());
    network_.serve(protocol_, {make_stream_(std::move(socket), peer, *executor), peer, executor,
                               network_.table_});
  }

  Network& network_;
  EventLoop& loop_;
  const std::shared_ptr<FairExecutor> executor_;
  asio::ip::tcp::acceptor acceptor_;
  std::optional<Socket> accepted_;
  MakeStream make_stream_;
  asio::ip::tcp::endpoint peer_;
  Protocol protocol_;
  auc::Throttle throttle_;
};

// Keeps an outgoing connection open. The dialler and its connection both run on the first loop.
class Network::Dialler {
 public:
  Dialler(Network& network, const Endpoint& endpoint, Protocol protocol,
          std::function<bool()> is_needed)
      : network_(network),
        loop_(*network.loops_.front()),
        endpoint_(endpoint),
        protocol_(std::move(protocol)),
        is_needed_(std::move(is_needed)) {
    loop_.post([this] { dial(); });
    loop_.every(5s, [this] { dial(); });
  }

  void close() {
    is_closed_ = true;
    socket_.reset();
  }

 private:
  void dial() {
    if (is_closed_ || !connection_.expired() || !is_needed_()) {
      return;
    }
    // Replacing the socket cancels any earlier attempt that is still in progress.
    socket_.emplace(loop_.context());
    socket_->async_connect(to_asio(endpoint_), [this](ErrorCode error) {
      if (!error && socket_) {
        connection_ = network_.serve(
            protocol_, {std::make_unique<PlainStream>(std::move(*socket_)), endpoint_.address,
                        loop_.executor_for(endpoint_.address.owner()), network_.table_});
      } else if (!is_closed_ && !has_failed_) {
        log::warn("cannot connect to {}, and will keep trying: {}", endpoint_.text(),
                  error.message());
      }
      has_failed_ = error.failed();
    });
  }

  Network& network_;
  EventLoop& loop_;
  Endpoint endpoint_;
  Protocol protocol_;
  std::function<bool()> is_needed_;
  std::optional<Socket> socket_;
  std::weak_ptr<Connection> connection_;
  bool has_failed_ = false;
  bool is_closed_ = false;
};

Network::Network(unsigned threads, Limits limits) : table_(limits) {
  std::generate_n(std::back_inserter(loops_), threads,
                  [] { return std::make_unique<EventLoop>(); });
  sweep();
}

void Network::sweep() {
  if (table_.close_some_overdue()) {
    loops_.front()->post([this] { sweep(); });
  } else {
    loops_.front()->after(250ms, [this] { sweep(); });
  }
}

Network::~Network() {
  std::ranges::for_each(loops_, &EventLoop::stop);
  if (handshake_threads_) {
    handshake_threads_->stop();
  }
}

EventLoop& Network::next_loop() {
  return *loops_[next_loop_index_++ % loops_.size()];
}

std::shared_ptr<Connection> Network::serve(const Protocol& protocol, Accepted accepted) {
  const std::shared_ptr<FairExecutor> executor = accepted.executor;
  std::shared_ptr<Connection> connection = protocol(std::move(accepted));
  if (connection) {
    table_.add(*connection);
    executor->post([connection] { connection->start(); });
  }
  return connection;
}

Endpoint Network::listen(const Endpoint& endpoint, const std::optional<TlsFiles>& tls,
                         Protocol protocol) {
  // Only the first loop uses this pointer. Each connection keeps the context that it began with.
  const auto context = std::make_shared<std::shared_ptr<asio::ssl::context>>();
  if (tls) {
    *context = std::make_shared<asio::ssl::context>(server_tls(*tls));
    tls_reloads_.emplace_back([this, context, files = *tls] {
      const auto fresh = std::make_shared<asio::ssl::context>(server_tls(files));
      loops_.front()->post([context, fresh] { *context = fresh; });
    });
    if (!handshake_threads_) {
      handshake_threads_.emplace(loops_.size(), auc::ThreadPriority::lowest);
    }
  }
  const auto make_stream = [this, context](Socket socket, const Address& peer,
                                           FairExecutor& executor) -> std::unique_ptr<Stream> {
    if (!*context) {
      return std::make_unique<PlainStream>(std::move(socket));
    }
    const auto party = static_cast<auc::ClientId>(std::hash<std::string>()(peer.owner().text()));
    return make_tls_stream(std::move(socket), *context, {executor, *handshake_threads_, party});
  };
  asio::ip::tcp::acceptor acceptor = open_or_throw(endpoint, "", [&] {
    return asio::ip::tcp::acceptor(loops_.front()->context(), to_asio(endpoint));
  });
  listeners_.push_back(
      std::make_unique<Listener>(*this, std::move(acceptor), make_stream, std::move(protocol)));
  return listeners_.back()->endpoint();
}

bool Network::listen_sctp(const Endpoint& endpoint, std::uint32_t payload_protocol, Framer framer,
                          Protocol protocol) {
  std::optional<asio::ip::tcp::acceptor> acceptor = open_or_throw(endpoint, " over SCTP", [&] {
    return sctp_acceptor(loops_.front()->context(), endpoint, payload_protocol);
  });
  if (acceptor) {
    listeners_.push_back(std::make_unique<Listener>(
        *this, std::move(*acceptor),
        [framer](Socket socket, const Address& /*peer*/, FairExecutor& /*executor*/) {
          return std::make_unique<MessageStream>(std::move(socket), framer);
        },
        std::move(protocol)));
  }
  return acceptor.has_value();
}

void Network::dial(const Endpoint& endpoint, Protocol protocol, std::function<bool()> is_needed) {
  diallers_.push_back(
      std::make_unique<Dialler>(*this, endpoint, std::move(protocol), std::move(is_needed)));
}

std::unique_ptr<DatagramSocket> Network::bind(const std::filesystem::path& path) {
  const auto client = static_cast<auc::ClientId>(hash_value(path));
  return DatagramSocket::bind(path, loops_.back()->context(), loops_.back()->executor_for(client));
}

void Network::every(Clock::duration time, std::function<void()> work) {
  loops_.front()->every(time, std::move(work));
}

void Network::reload_tls() {
  for (const std::function<void()>& reload : tls_reloads_) {
    reload();
  }
}

void Network::start() {
  std::ranges::for_each(loops_, &EventLoop::start);
}

void Network::drain() {
  std::promise<void> closed;
  loops_.front()->dispatch([&] {
    std::ranges::for_each(listeners_, &Listener::close);
    std::ranges::for_each(diallers_, &Dialler::close);
    table_.drain_all();
    closed.set_value();
  });
  closed.get_future().wait();
}

void Network::stop(Clock::duration grace) {
  const Clock::time_point deadline = Clock::now() + grace;
  while (table_.size() > 0 && Clock::now() < deadline) {
    std::this_thread::sleep_for(5ms);
  }
  std::ranges::for_each(loops_, &EventLoop::stop);
  table_.hang_up_all();
}

}  // namespace quintet::net
