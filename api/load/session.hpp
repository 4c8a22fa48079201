// One connection to the server. A derived class speaks its protocol.
#pragma once

#include "api/load/load.hpp"
#include "api/load/sim.hpp"

namespace boost::asio {
class io_context;
}

namespace quintet::load {

/// What a session needs of the run that it belongs to.
class Run {
 public:
  virtual const Settings& settings() const = 0;
  virtual boost::asio::io_context& context() = 0;
  virtual std::span<Sim> sims() = 0;
  virtual void finish(Sim& sim, Failure failure) = 0;
  /// Fails all of the session's requests.
  virtual void abandon(Session& session, Failure failure) = 0;
  /// Says that the session may have room for more requests.
  virtual void offer(Session& session) = 0;
  virtual void count_resync() = 0;

 protected:
  ~Run() = default;
};

class Session {
 public:
  enum class Transport { tcp, udp };

  Session(Run& run, std::size_t window, Transport transport = Transport::tcp)
      : run_(run), window_(window), transport_(transport) {}
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  virtual ~Session() = default;

  /// Connects unless it is connected. It returns why it could not, or an empty string.
  std::string connect();
  bool is_ready() const { return is_ready_; }
  virtual bool has_room() const { return is_ready_ && in_flight < window_; }

  /// Composes the SIM's next message, which `flush` sends.
  virtual void send(Sim& sim) = 0;
  virtual void flush();
  virtual void on_timeout(Sim& sim) { run_.finish(sim, "timeout"); }
  /// This is called about ten times a second.
  virtual void on_tick() {}

  // The run keeps these two.
  std::size_t in_flight = 0;
  bool is_offered = false;

 protected:
  /// Begins the protocol on a new connection, and calls `become_ready` now or later.
  virtual void open() { become_ready(); }
  /// Handles the first message of `input`, and returns its size, or 0 if it is incomplete.
  virtual std::size_t receive(std::string_view input) = 0;

  void become_ready();
  void disconnect(Failure failure);
  void send_datagram(std::string_view message);
  std::string local_address() const;

  /// Finishes a request, unless the card has asked for its first resync. That is sent instead.
  void conclude(Sim& sim, Failure failure);
  /// Returns the SIM with this index if its present request has this serial number, or else null.
  Sim* find(std::size_t index, std::uint32_t serial) const;
  std::size_t index_of(const Sim& sim) const {
    return static_cast<std::size_t>(&sim - run_.sims().data());
  }

  // These three are for Digest logins.
  std::string realm_of(const Sim& sim) const;
  void begin_login(Sim& sim) const;
  /// Returns the credentials to send next, or nothing if it has finished the request as a failure.
  std::optional<std::string> answer_challenge(Sim& sim, const std::vector<std::string>& challenges);

  Run& run_;
  std::string output_;

 private:
  struct Stream;
  void read(const std::shared_ptr<Stream>& stream);

  const std::size_t window_;
  const Transport transport_;
  std::shared_ptr<Stream> stream_;
  bool is_ready_ = false;
};

// Each has a source file of its own.
std::unique_ptr<Session> make_http_session(Run& run);
std::unique_ptr<Session> make_diameter_session(Run& run, std::size_t number);
std::unique_ptr<Session> make_gsup_session(Run& run, std::size_t number);
std::unique_ptr<Session> make_nudm_session(Run& run);
std::unique_ptr<Session> make_sip_session(Run& run);

/// Copies a value of a vector that has been received. It returns false if the size is wrong.
bool take_bytes(std::string_view bytes, std::span<std::uint8_t> to);
bool take_response(std::string_view bytes, auc::Vector& vector);

}  // namespace quintet::load
