#include "api/load/session.hpp"

#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/write.hpp>

#include "api/net/asio_types.hpp"
#include "api/net/tls.hpp"
#include "auc/base/text.hpp"
#include "auc/subscriber/ims_identity.hpp"

namespace quintet::load {

namespace asio = boost::asio;

// A descriptor serves for TCP and for a connected UDP socket alike.
struct Session::Stream {
  using Descriptor = asio::posix::basic_stream_descriptor<asio::io_context::executor_type>;

  void use(auto operation) {
    if (tls) {
      operation(*tls);
    } else {
      operation(descriptor);
    }
  }

  Descriptor descriptor;
  std::string local_address;
  std::optional<asio::ssl::stream<Descriptor&>> tls;
  std::vector<char> input = std::vector<char>(std::size_t{1} << 16);
  std::size_t received = 0;
  std::string sending;
};

std::string Session::connect() {
  if (stream_) {
    return {};
  }
  const Settings& settings = run_.settings();
  const asio::ip::tcp::endpoint target = net::to_asio(settings.target);
  const bool is_tcp = transport_ == Transport::tcp;
  const int descriptor = socket(target.protocol().family(), is_tcp ? SOCK_STREAM : SOCK_DGRAM, 0);
  if (descriptor < 0) {
    throw std::system_error(errno, std::generic_category(), "cannot open so many connections");
  }
  const auto stream =
      std::make_shared<Stream>(Stream{Stream::Descriptor(run_.context(), descriptor)});
  const timeval longest_connect{1, 0};
  const int on = 1;
  setsockopt(descriptor, SOL_SOCKET, SO_SNDTIMEO, &longest_connect, sizeof longest_connect);
  setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  if (::connect(descriptor, target.data(), target.size()) != 0) {
    return std::generic_category().message(errno == EINPROGRESS ? ETIMEDOUT : errno);
  }
  asio::ip::tcp::endpoint local;
  auto size = static_cast<socklen_t>(local.capacity());
  getsockname(descriptor, local.data(), &size);
  stream->local_address = net::from_asio(local).text();
  stream_ = stream;

  const auto begin = [this, stream](net::ErrorCode error) {
    if (error && error.category() == asio::error::get_ssl_category()) {
      throw std::runtime_error(fmt::format("TLS has failed: {}; see --server-ca", error.message()));
    }
    open();
    flush();
    read(stream);
  };
  if (settings.tls) {
    static asio::ssl::context tls = net::client_tls(*settings.tls);
    net::expect_host(stream->tls.emplace(stream->descriptor, tls).native_handle(), settings.host);
    if (settings.via == Via::nudm) {
      net::ask_for_http2(stream->tls->native_handle());
    }
    stream->tls->async_handshake(asio::ssl::stream_base::client, begin);
  } else {
    begin({});
  }
  return {};
}

void Session::read(const std::shared_ptr<Stream>& stream) {
  constexpr std::size_t largest_message = 16 << 20;
  const auto take = [this, stream](net::ErrorCode error, std::size_t size) {
    std::string_view rest(stream->input.data(), stream->received + size);
    for (std::size_t used = 1; stream == stream_ && used > 0 && !rest.empty();
         rest.remove_prefix(used)) {
      used = receive(rest);
    }
    if (stream != stream_) {
      return;
    }
    if (error || rest.size() > largest_message) {
      return disconnect(error ? "connection_closed" : malformed);
    }
    std::memmove(stream->input.data(), rest.data(), rest.size());
    stream->received = rest.size();
    stream->input.resize(std::max(stream->input.size(), 2 * rest.size()));
    flush();
    read(stream);
  };
  stream->use([&](auto& each) {
    each.async_read_some(asio::buffer(stream->input) + stream->received, take);
  });
}

void Session::flush() {
  if (!stream_ || !stream_->sending.empty() || output_.empty()) {
    return;
  }
  // A write that goes out whole saves a trip through the event loop.
  if (!stream_->tls) {
    const ssize_t sent =
        ::send(stream_->descriptor.native_handle(), output_.data(), output_.size(), MSG_DONTWAIT);
    if (output_.erase(0, static_cast<std::size_t>(std::max<ssize_t>(sent, 0))).empty()) {
      return;
    }
  }
  std::swap(stream_->sending, output_);
  const auto go_on = [this, stream = stream_](net::ErrorCode /*the_read_sees_it*/,
                                              std::size_t /*size*/) {
    stream->sending.clear();
    flush();
  };
  stream_->use([&](auto& each) { asio::async_write(each, asio::buffer(stream_->sending), go_on); });
}

void Session::send_datagram(std::string_view message) {
  if (stream_) {
    ::send(stream_->descriptor.native_handle(), message.data(), message.size(), MSG_DONTWAIT);
  }
}

std::string Session::local_address() const {
  return stream_->local_address;
}

void Session::become_ready() {
  is_ready_ = true;
  run_.offer(*this);
}

void Session::disconnect(Failure failure) {
  const bool was_ready = std::exchange(is_ready_, false);
  std::exchange(stream_, nullptr)->descriptor.close();
  output_.clear();
  run_.abandon(*this, failure);
  // Any other attempt waits for the run's next tick, so that a server which refuses is not
  // hammered.
  if (was_ready && transport_ == Transport::tcp) {
    connect();
  }
}

void Session::conclude(Sim& sim, Failure failure) {
  if (failure == sync_failure && ++sim.messages == 1) {
    run_.count_resync();
    send(sim);
  } else {
    run_.finish(sim, failure);
  }
}

Sim* Session::find(std::size_t index, std::uint32_t serial) const {
  Sim* const sim = index < run_.sims().size() ? &run_.sims()[index] : nullptr;
  return sim != nullptr && sim->session == this && sim->serial == serial ? sim : nullptr;
}

std::string Session::realm_of(const Sim& sim) const {
  const std::string& given = run_.settings().realm;
  return given.empty() ? auc::home_domain(sim.subscriber.imsi) : given;
}

void Session::begin_login(Sim& sim) const {
  sim.login = std::make_unique<auc::digest::Client>(
      sim.card,
      auc::digest::Client::Target{impi_of(sim.subscriber), "REGISTER", "sip:" + realm_of(sim)},
      [](const std::string& /*step*/) {});
}

std::optional<std::string> Session::answer_challenge(Sim& sim,
                                                     const std::vector<std::string>& challenges) {
  using Sent = auc::digest::Client::Sent;
  constexpr unsigned max_challenges = 4;
  const Sent last = sim.login->sent();
  const bool is_stale = !challenges.empty() &&
                        auc::lower_case(challenges.front()).find("stale=true") != std::string::npos;
  Failure failure = "challenged_again";
  if (++sim.messages <= max_challenges && (last != Sent::response || is_stale)) {
    auc::Result<std::string> credentials = sim.login->answer(challenges);
    const bool is_resync = credentials && sim.login->sent() == Sent::auts;
    if (is_resync && last != Sent::auts) {
      run_.count_resync();
    }
    if (!credentials) {
      failure = credentials.error().code == auc::Code::unauthenticated ? "mac_failure"
                                                                       : "no_usable_challenge";
    } else if (is_resync && last == Sent::auts) {
      failure = sync_failure;
    } else {
      return std::move(*credentials);
    }
  }
  run_.finish(sim, failure);
  return std::nullopt;
}

bool take_bytes(std::string_view bytes, std::span<std::uint8_t> to) {
  if (bytes.size() == to.size()) {
    std::memcpy(to.data(), bytes.data(), to.size());
  }
  return bytes.size() == to.size();
}

bool take_response(std::string_view bytes, auc::Vector& vector) {
  vector.response_bytes = static_cast<std::uint8_t>(std::min(bytes.size(), vector.response.size()));
  return !bytes.empty() &&
         take_bytes(bytes, std::span(vector.response).first(vector.response_bytes));
}

}  // namespace quintet::load
