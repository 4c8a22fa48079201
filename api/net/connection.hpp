// The base class of each protocol's connection. It manages the buffers, the deadlines and closing.
//
// A connection lives for as long as a read or a write is in progress, or its protocol holds a
// pointer to it. Apart from ConnectionTable, only its executor's thread may use it.
#pragma once

#include <atomic>
#include <list>
#include <memory>
#include <string>
#include <vector>

#include "api/net/scheduler.hpp"
#include "api/net/stream.hpp"

namespace quintet::net {

class ConnectionTable;

/// The client that a connection's peer has proved to be.
struct Identity {
  auc::ClientId client;
  bool is_admin = false;
  bool has_named_itself = false;  ///< Such a peer could take any number of names.

  bool operator==(const Identity&) const = default;
};

struct Accepted {
  std::unique_ptr<Stream> stream;
  Address peer;
  std::shared_ptr<FairExecutor> executor;
  ConnectionTable& table;
};

class Connection;
/// Makes the connection for an accepted socket, or returns null to reject the peer.
using Protocol = std::function<std::shared_ptr<Connection>(Accepted)>;

class Connection : public std::enable_shared_from_this<Connection> {
 public:
  /// The most input that can wait to be consumed.
  static constexpr std::size_t max_input = 64 * 1024;

  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  virtual ~Connection();

  virtual void start() = 0;
  /// Returns the bytes, if any, to send before closing a connection that is over a connection
  /// limit.
  virtual std::string refusal() { return {}; }
  /// This is called when the server stops. It must finish the work in progress, and then close.
  virtual void drain() = 0;

  /// This is called when the connection's deadline has passed.
  virtual void on_overdue() { close(); }

  void refuse();
  void close();

 protected:
  /// The peer must read each response within `io_timeout`, plus time in proportion to its size.
  Connection(Accepted accepted, Clock::duration io_timeout);

  /// This is called when more input has arrived or all output has been sent, but never after
  /// `finish` or `close`.
  virtual void on_progress() = 0;
  virtual void on_end_of_input() { finish(); }

  std::string_view input() const { return {input_.data() + begin_, end_ - begin_}; }
  void consume(std::size_t size) { begin_ += size; }
  /// Starts a read, unless one is in progress.
  void read();
  /// Calls `on_overdue` after `time`, unless this is called again.
  void expire_after(Clock::duration time);
  /// Returns the time that a slow but legitimate peer needs to send or receive `size` bytes.
  Clock::duration time_for(std::size_t size) const;

  /// To send bytes, append them to this buffer and call `flush`.
  std::string& output() { return output_; }
  void flush();
  std::size_t unsent() const { return output_.size() + sending_.size(); }
  bool is_sending() const { return !sending_.empty(); }

  /// Sends what is left, and closes once the peer has had time to read it.
  void finish();
  /// Ends this object, and gives its socket, its input and its place to a connection of another
  /// protocol. No read or write may be in progress, and `successor` must not return null.
  void hand_over(const Protocol& successor);
  bool is_open() const { return phase_ == Phase::open; }
  /// Says who the peer is, or that it is a stranger, and charges its later work to that party. It
  /// returns false if the connection is over a limit and cannot stay.
  bool identify_as(const std::optional<Identity>& identity);
  bool is_identified() const { return identity_.has_value(); }

  /// Calls `on_progress` again once others have had their share of the thread.
  void yield();
  Stream::PeerState peer_state() { return stream_->peer_state(); }

  FairExecutor& executor() const { return *executor_; }
  const Address& peer() const { return peer_; }
  Address local_address() const { return stream_->local_address(); }

 private:
  friend class ConnectionTable;
  enum class Phase { open, finishing, lingering, closed };

  void on_read(std::size_t size);
  void write_from(std::size_t sent);
  void on_written(bool written);
  void linger();
  void prepare_input_buffer();
  bool is_overdue(Clock::time_point now) const;
  void check_deadlines();

  const std::shared_ptr<FairExecutor> executor_;
  std::unique_ptr<Stream> stream_;
  const Address peer_;
  const Clock::duration io_timeout_;
  Phase phase_ = Phase::open;
  bool reading_ = false;
  bool input_ended_ = false;
  bool has_yielded_ = false;
  std::optional<Identity> identity_;

  std::vector<char> input_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::string output_;
  std::string sending_;

  // The deadlines are atomic because the table reads them from another thread. The table's mutex
  // guards the last three members.
  std::atomic<Clock::time_point> deadline_ = Clock::time_point::max();
  std::atomic<Clock::time_point> write_deadline_ = Clock::time_point::max();
  /// It is set only while the connection is over a limit, and on one of the spare places.
  std::atomic<Clock::time_point> spare_deadline_ = Clock::time_point::max();
  ConnectionTable& table_;
  auc::ClientId counted_as_ = 0;
  std::list<Connection*>* list_ = nullptr;
  std::list<Connection*>::iterator position_;
};

/// Empties a buffer for its next use, keeping its memory unless one large message made it grow.
inline void recycle(std::string& buffer) {
  constexpr std::size_t max_kept_capacity = 32 * 1024;
  buffer.clear();
  if (buffer.capacity() > max_kept_capacity) {
    buffer.shrink_to_fit();
  }
}

}  // namespace quintet::net
