#include "api/net/tls.hpp"

#include <ctime>
#include <fstream>

#include <boost/asio/ssl/stream.hpp>

#include "api/net/plain_stream.hpp"
#include "auc/base/log.hpp"
#include "auc/base/throttle.hpp"

namespace quintet::net {
namespace {

namespace ssl = asio::ssl;

// The wall clock would also count the time for which a thread of low priority has had to wait.
Clock::duration cpu_time_of_this_thread() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

void run_on_handshake_thread(const TlsThreads& threads, std::function<void()> work) {
  threads.handshakes.submit(
      threads.party, [connection = threads.connection.shared_from_this(), work = std::move(work)] {
        const Clock::duration start = cpu_time_of_this_thread();
        work();
        connection->charge(cpu_time_of_this_thread() - start);
      });
}

// The socket under TLS. OpenSSL does its work in the completions, so this decides where they run:
// on a handshake thread at first, and then as tasks of the connection, which is charged for them.
// Only the connection's own thread ever uses the socket.
class ChargedSocket {
 public:
  // NOLINTBEGIN(readability-identifier-naming): Asio requires these names
  using executor_type = Socket::executor_type;
  using lowest_layer_type = Socket::lowest_layer_type;
  // NOLINTEND(readability-identifier-naming)

  ChargedSocket(Socket& socket, const TlsThreads& threads) : socket_(socket), threads_(threads) {}

  executor_type get_executor() { return socket_.get_executor(); }
  lowest_layer_type& lowest_layer() { return socket_.lowest_layer(); }

  void async_read_some(const auto& buffers, auto done) {
    start([this, buffers](auto then) { socket_.async_read_some(buffers, std::move(then)); },
          std::move(done));
  }

  void async_write_some(const auto& buffers, auto done) {
    start([this, buffers](auto then) { socket_.async_write_some(buffers, std::move(then)); },
          std::move(done));
  }

  void end_handshake() { is_in_handshake_ = false; }

 private:
  auc::Executor& connection() const { return threads_.connection; }

  void start(auto operation, auto done) {
    auto then = [this, done = std::move(done)](ErrorCode error, std::size_t size) mutable {
      // Nobody waits for the handshake of a connection that has closed meanwhile.
      auto work = [this, done = std::move(done), error, size]() mutable {
        done(
            is_in_handshake_ && connection().has_hung_up() ? asio::error::operation_aborted : error,
            size);
      };
      if (is_in_handshake_) {
        run_on_handshake_thread(threads_, std::move(work));
      } else {
        connection().post(std::move(work));
      }
    };
    if (is_in_handshake_) {
      connection().post(
          [operation, then = std::move(then)]() mutable { operation(std::move(then)); });
    } else {
      operation(std::move(then));
    }
  }

  Socket& socket_;
  const TlsThreads threads_;
  bool is_in_handshake_ = true;
};

// OpenSSL takes its global locks to make or free a connection's state. An event loop that waited
// there for a handshake thread would wait at that thread's low priority, so those threads do both.
class TlsStream final : public PlainStream {
 public:
  TlsStream(Socket plain, std::shared_ptr<ssl::context> context, const TlsThreads& threads)
      : PlainStream(std::move(plain)), context_(std::move(context)), threads_(threads) {}
  TlsStream(const TlsStream&) = delete;
  TlsStream& operator=(const TlsStream&) = delete;

  ~TlsStream() override {
    threads_.handshakes.submit(threads_.party,
                               [context = std::move(context_), tls = std::move(tls_)] {});
  }

  void read_some(std::span<char> into, std::function<void(std::size_t)> done) override {
    if (phase_ == Phase::ended) {
      PlainStream::read_some(into, std::move(done));
    } else if (phase_ == Phase::open) {
      tls_->async_read_some(asio::buffer(into.data(), into.size()),
                            [this, into, done = std::move(done)](ErrorCode, std::size_t size) {
                              // After `end_output`, TLS reports the end at the peer's next byte.
                              if (size == 0 && phase_ == Phase::ended) {
                                return PlainStream::read_some(into, done);
                              }
                              done(size);
                            });
    } else {
      run_on_handshake_thread(threads_, [this, into, done = std::move(done)]() mutable {
        shake_hands(into, std::move(done));
      });
    }
  }

  std::size_t try_write(std::string_view /*bytes*/) override { return 0; }

  void write_some(std::string_view bytes, std::function<void(std::size_t)> done) override {
    if (phase_ != Phase::open) {  // A handshake thread may still be using `tls_`.
      return threads_.connection.post([done = std::move(done)] { done(0); });
    }
    write_to(*tls_, bytes, std::move(done));
  }

  void end_output(std::function<void()> done) override {
    if (std::exchange(phase_, Phase::ended) != Phase::open) {
      return PlainStream::end_output(std::move(done));
    }
    // Send our close_notify without waiting for the peer's (RFC 8446 6.1).
    SSL_set_shutdown(tls_->native_handle(), SSL_RECEIVED_SHUTDOWN);
    tls_->async_shutdown(
        [this, done = std::move(done)](ErrorCode) { PlainStream::end_output(done); });
  }

 private:
  enum class Phase { handshake, open, ended };

  // `done` owns the connection. It is always moved, so that no handshake thread is its last owner.
  void shake_hands(std::span<char> into, std::function<void(std::size_t)> done) {
    tls_ =
        std::make_shared<ssl::stream<ChargedSocket>>(ChargedSocket(socket(), threads_), *context_);
    tls_->async_handshake(ssl::stream_base::server,
                          [this, into, done = std::move(done)](ErrorCode error) mutable {
                            threads_.connection.post([this, into, error, done = std::move(done)] {
                              tls_->next_layer().end_handshake();
                              if (error) {
                                report(error);
                                return done(0);
                              }
                              phase_ = phase_ == Phase::ended ? phase_ : Phase::open;
                              read_some(into, done);
                            });
                          });
  }

  static void report(ErrorCode error) {
    static auc::Throttle throttle;
    if (error.category() == asio::error::get_ssl_category() && throttle.allows()) {
      log::info("a TLS handshake failed: {}", error.message());
    }
  }

  std::shared_ptr<ssl::context> context_;
  const TlsThreads threads_;
  std::shared_ptr<ssl::stream<ChargedSocket>> tls_;
  Phase phase_ = Phase::handshake;
};

void load(std::string_view what, const std::string& file, auto from) {
  if (file.empty()) {
    return;
  }
  try {
    if (!std::ifstream(file)) {
      throw boost::system::system_error(errno, boost::system::generic_category());
    }
    from(file);
  } catch (const boost::system::system_error& fault) {
    throw std::runtime_error(
        fmt::format("cannot use {} as the TLS {}: {}", file, what, fault.code().message()));
  }
}

ssl::context make_context(ssl::context::method method, const TlsFiles& files) {
  ssl::context context(method);
  SSL_CTX_set_min_proto_version(context.native_handle(), TLS1_2_VERSION);
  context.set_options(SSL_OP_NO_RENEGOTIATION | SSL_OP_NO_COMPRESSION);
  // For an encrypted key, OpenSSL's default callback would prompt on the terminal.
  context.set_password_callback([](std::size_t, ssl::context::password_purpose) { return ""; });
  load("certificate", files.certificate,
       [&](const std::string& file) { context.use_certificate_chain_file(file); });
  load("key", files.key, [&](const std::string& file) {
    context.use_private_key_file(file, ssl::context::pem);
    if (SSL_CTX_check_private_key(context.native_handle()) != 1) {
      throw std::runtime_error(fmt::format("{} is not the key of {}", file, files.certificate));
    }
  });
  load("CA", files.peer_ca, [&](const std::string& file) { context.load_verify_file(file); });
  return context;
}

// Chooses HTTP/2 if the client offers it (RFC 7301). A client that offers neither name gets no
// choice, and may still speak HTTP/1.1.
int choose_protocol(SSL* /*connection*/, const unsigned char** chosen, unsigned char* chosen_size,
                    const unsigned char* offered, unsigned offered_size, void* /*unused*/) {
  static constexpr Bytes<12> ours{2, 'h', '2', 8, 'h', 't', 't', 'p', '/', '1', '.', '1'};
  unsigned char* match = nullptr;
  if (SSL_select_next_proto(&match, chosen_size, ours.data(), ours.size(), offered, offered_size) !=
      OPENSSL_NPN_NEGOTIATED) {
    return SSL_TLSEXT_ERR_NOACK;
  }
  *chosen = match;
  return SSL_TLSEXT_ERR_OK;
}

}  // namespace

ssl::context server_tls(const TlsFiles& files) {
  ssl::context context = make_context(ssl::context::tls_server, files);
  SSL_CTX* const native = context.native_handle();
  SSL_CTX_set_cipher_list(native, "ECDHE+AESGCM:ECDHE+CHACHA20");  // for TLS 1.2 (RFC 9325 4.2)
  SSL_CTX_set_alpn_select_cb(native, choose_protocol, nullptr);
  // Without a session ID context, OpenSSL resumes no session that has a client certificate.
  constexpr Bytes<1> session_context{1};
  SSL_CTX_set_session_id_context(native, session_context.data(), session_context.size());
  if (!files.peer_ca.empty()) {
    SSL_CTX_set_client_CA_list(native, SSL_load_client_CA_file(files.peer_ca.c_str()));
    context.set_verify_mode(ssl::verify_peer | ssl::verify_fail_if_no_peer_cert);
  }
  return context;
}

ssl::context client_tls(const TlsFiles& files) {
  ssl::context context = make_context(ssl::context::tls_client, files);
  if (files.peer_ca.empty()) {
    context.set_default_verify_paths();
  }
  context.set_verify_mode(ssl::verify_peer);
  load("certificate", files.peer_certificate, [&](const std::string& file) {
    ssl::context holder(ssl::context::tls_client);
    holder.use_certificate_chain_file(file);
    const std::shared_ptr<X509> known(X509_dup(SSL_CTX_get0_certificate(holder.native_handle())),
                                      X509_free);
    context.set_verify_callback([known](bool is_trusted, ssl::verify_context& chain) {
      return is_trusted ||
             X509_cmp(X509_STORE_CTX_get0_cert(chain.native_handle()), known.get()) == 0;
    });
  });
  return context;
}

void expect_host(SSL* connection, const std::string& host) {
  if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(connection), host.c_str()) != 1) {
    SSL_set1_host(connection, host.c_str());
    SSL_set_tlsext_host_name(connection, host.c_str());
  }
}

void ask_for_http2(SSL* connection) {
  constexpr Bytes<3> offer{2, 'h', '2'};
  SSL_set_alpn_protos(connection, offer.data(), offer.size());
}

std::unique_ptr<Stream> make_tls_stream(Socket socket, std::shared_ptr<ssl::context> context,
                                        const TlsThreads& threads) {
  return std::make_unique<TlsStream>(std::move(socket), std::move(context), threads);
}

}  // namespace quintet::net
