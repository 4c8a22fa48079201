// What Diameter and GSUP have in common: a long-lived connection that carries framed messages both
// ways, from a peer that first says who it is.
#pragma once

#include "api/net/network.hpp"
#include "api/peers/directory.hpp"
#include "api/peers/vector_queue.hpp"

namespace quintet::peers {

/// What the interfaces work with.
struct Services {
  auc::Store& store;
  auc::VectorService& vectors;
  Directory& directory;
  std::chrono::seconds patience;  ///< for a greeting, the rest of a message, or a read
  std::chrono::seconds watchdog;  ///< of silence before a probe, and again before giving up
};

/// `protocol`, for addresses in `allowed` only.
net::Protocol only_from(std::vector<net::Subnet> allowed, Interface interface, Directory& directory,
                        net::Protocol protocol);

class Session : public net::Connection {
 public:
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() override;

  void start() final;
  void drain() final;
  void on_overdue() final;
  void cancel(const Cancellation& cancellation);

  // For the requests in progress.
  const Services& services() const { return services_; }
  VectorQueue& vectors() { return vectors_; }
  using Connection::output;
  /// Null until the peer has said who it is.
  const std::shared_ptr<auc::Caller>& caller() const { return caller_; }
  void complain(std::string_view cause);
  void note(std::string_view what);

  /// A completion for the store, which runs `next` back on this thread.
  template <class T>
  auc::Done<T> then(std::function<void(const auc::Result<T>&)> next) {
    ++waiting_;
    return [self = self(), next = std::move(next)](auc::Result<T> result) {
      self->executor().post([self, next, result = std::move(result)] {
        --self->waiting_;
        next(result);
        self->on_progress();
      });
    };
  }

  /// Store::relocate, with `next` as for `then`. What it does goes on the timeline.
  void relocate(const std::shared_ptr<auc::Caller>& caller, auc::Imsi imsi, auc::Store::Move move,
                std::function<void(const auc::Result<auc::Relocated>&)> next);
  void record_refusal(const auc::Caller& caller, auc::Imsi imsi, auc::Code code,
                      auc::Event::Remark remark = {}) const;

 protected:
  Session(net::Accepted accepted, const Services& services, Interface interface);

  /// The size of the message that `input` starts with, or 0 until its header is whole.
  virtual auc::Result<std::size_t> size_of(std::string_view input) const = 0;
  virtual void handle(std::string_view message) = 0;
  virtual void send_greeting() = 0;
  virtual void send_probe() = 0;
  virtual void send_cancellation(const Cancellation& cancellation) = 0;
  /// True if the peer will answer it, and the protocol then calls `end`.
  virtual bool send_farewell() = 0;

  /// No message is handled until `next` has run.
  void enrol(std::string_view identity,
             std::function<void(const auc::Result<std::shared_ptr<auc::Caller>>&)> next);
  void welcome(std::shared_ptr<auc::Caller> caller);
  /// Handles no more messages, and ends the connection once those in progress are answered.
  void end(std::function<void()> last_words = {});
  void drop(std::string_view cause);

 private:
  std::shared_ptr<Session> self() { return std::static_pointer_cast<Session>(shared_from_this()); }
  std::string who() const;
  std::size_t in_progress() const { return waiting_ + vectors_.size(); }
  bool has_room() const;
  void on_progress() final;
  void on_end_of_input() final;
  bool handle_next();
  void await_input(bool has_heard);

  const Services& services_;
  const Interface interface_;
  std::shared_ptr<auc::Caller> caller_;
  VectorQueue vectors_;
  std::size_t waiting_ = 0;
  bool is_enrolling_ = false;
  bool is_within_message_ = false;
  bool has_probed_ = false;
  bool is_draining_ = false;
  bool has_said_farewell_ = false;
  bool is_ending_ = false;
  std::function<void()> last_words_;
};

}  // namespace quintet::peers
