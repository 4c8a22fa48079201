// The event loops, and the listeners that distribute connections among them round-robin.
#pragma once

#include <optional>

#include "api/net/connection_table.hpp"
#include "api/net/datagram_socket.hpp"
#include "api/net/tls_files.hpp"
#include "auc/base/thread_pool.hpp"

namespace quintet::net {

class EventLoop;

/// Throws what `Network::listen` would throw now, but accepts no connection.
void check_can_listen(const Endpoint& endpoint, const std::optional<TlsFiles>& tls = {});
/// Throws if a client could not use these files.
void check_client_tls(const TlsFiles& files);

class Network {
 public:
  Network(unsigned threads, Limits limits);
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;
  ~Network();

  /// Listens on TCP, and returns the endpoint with the port that was bound. It must be called
  /// before `start`. Throws std::runtime_error.
  Endpoint listen(const Endpoint& endpoint, const std::optional<TlsFiles>& tls, Protocol protocol);

  /// Does the same as `listen` over SCTP. Returns false if the kernel has no SCTP.
  bool listen_sctp(const Endpoint& endpoint, std::uint32_t payload_protocol, Framer framer,
                   Protocol protocol);
  /// Connects over TCP, and reconnects whenever the connection has ended and `is_needed` returns
  /// true. It must be called before `start`.
  void dial(const Endpoint& endpoint, Protocol protocol, std::function<bool()> is_needed);
  /// Binds a Unix datagram socket. It must be called before `start`. The socket must be destroyed
  /// after `stop`, and before the Network is.
  std::unique_ptr<DatagramSocket> bind(const std::filesystem::path& path);

  /// Runs `work` on an event loop at this interval. It must be called before `start`.
  void every(Clock::duration time, std::function<void()> work);

  /// Reads the TLS files again, for new connections. If that throws, the old ones stay in use.
  void reload_tls();

  void start();
  /// Stops accepting, and tells the connections to close once they have finished their work.
  void drain();
  /// Gives the drained connections at most `grace` to close, and stops the threads.
  void stop(Clock::duration grace);

  const ConnectionTable& connections() const { return table_; }

 private:
  class Listener;
  class Dialler;

  EventLoop& next_loop();
  void sweep();
  /// Starts a connection. Returns null if the protocol rejects the peer.
  std::shared_ptr<Connection> serve(const Protocol& protocol, Accepted accepted);

  ConnectionTable table_;
  // The threads end before the loops, to which they post. The pool outlives the loops' connections.
  std::optional<auc::ThreadPool> handshake_threads_;
  // The first loop also accepts connections, and checks the deadlines of all of them.
  std::vector<std::unique_ptr<EventLoop>> loops_;
  std::vector<std::unique_ptr<Listener>> listeners_;
  std::vector<std::unique_ptr<Dialler>> diallers_;
  std::vector<std::function<void()>> tls_reloads_;
  std::size_t next_loop_index_ = 0;
};

}  // namespace quintet::net
