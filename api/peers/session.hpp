// What Diameter and GSUP have in common: a long-lived connection that carries framed messages both
// ways, from a peer that first says who it is.
#pragma once

#include <set>

#include "api/net/network.hpp"
#include "api/peers/directory.hpp"
#include "auc/services/services.hpp"

namespace quintet::peers {

/// "PLMN not allowed" sends a passing phone back to its own network. With "IMSI unknown in HLR",
/// which is 2, it would treat its SIM as invalid until it restarts (TS 24.008 4.4.4.7).
constexpr std::uint8_t default_gsup_unknown_cause = 11;

/// The services and settings that Diameter, GSUP and the EAP gateway share.
struct Context {
  auc::Services& services;
  Directory& directory;
  /// How long a peer may take to say who it is, to finish a message, or to read an answer.
  std::chrono::seconds io_timeout;
  /// How long a peer may be silent before it is sent a watchdog message. It then has as long again
  /// to answer.
  std::chrono::seconds watchdog;
  /// The GMM cause for an unknown IMSI over GSUP.
  std::uint8_t gsup_unknown_cause = default_gsup_unknown_cause;
  /// The Server-Name on Cx for a user who has no S-CSCF yet. It may be empty.
  std::string default_scscf;
};

/// Returns a protocol that hands peers from the `allowed` subnets to `sessions`, and rejects all
/// others.
net::Protocol only_from(std::vector<net::Subnet> allowed, PeerProtocol protocol,
                        Directory& directory, net::Protocol sessions);

class Session : public net::Connection {
 public:
  /// Represents a request from the peer that has no answer yet. It keeps the session alive, and the
  /// session stops reading messages while it has too many of these.
  class Pending {
   public:
    Pending(Session& session, std::size_t message_bytes);
    Pending(const Pending&) = delete;
    Pending& operator=(const Pending&) = delete;
    ~Pending() { session_->in_progress_ -= weight_; }

    /// Call this once the answer is in the session's output, which is then sent.
    void finish();

   private:
    std::shared_ptr<Session> session_;
    std::size_t weight_;  // It is 0 once the request is finished.
  };

  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() override;

  void start() final;
  void drain() final;
  void on_overdue() final;
  /// Queues a notice. They are sent as fast as the peer reads them.
  void notify(Notice notice);
  /// Drops the queued notice about the same subscriber at the same node, if there is one.
  void forget(const Notice& stale) { notices_.erase(stale); }

  /// Sends another peer's message. Returns false if this peer does not read fast enough for it.
  bool forward(std::string_view message);

  // The following members are for the requests in progress.
  const Context& context() const { return context_; }
  auc::Services& services() const { return context_.services; }
  auc::Batcher& batcher() { return batcher_; }
  using Connection::executor;
  using Connection::output;
  /// Returns null until the peer has identified itself.
  const std::shared_ptr<auc::Caller>& caller() const { return caller_; }
  /// Call this for a request over a rate limit. After a thousand of those, the peer's messages are
  /// read only as fast as a thousand more a second.
  void slow_down();
  /// Returns true if a rule wants no answer. The request is then finished, and perhaps the
  /// connection.
  bool withholds_answer(const auc::Error& error, Pending& request);
  void report_fault(std::string_view cause);
  void log_event(std::string_view what);

 protected:
  Session(net::Accepted accepted, const Context& context, PeerProtocol protocol);

  /// Returns the size of the message that `input` starts with, or 0 if its header is incomplete.
  virtual auc::Result<std::size_t> size_of(std::string_view input) const = 0;
  virtual void handle(std::string_view message) = 0;
  /// Sends whatever this end must say first on a new connection.
  virtual void send_capabilities() = 0;
  virtual void send_watchdog() = 0;
  virtual void send_notice(const Notice& notice) = 0;
  /// Returns true if the peer will answer the disconnect request. In that case the derived class
  /// calls `end` when the answer arrives.
  virtual bool send_disconnect() = 0;

  /// Finds the client of the node with this identity. No message is handled until `done` has run.
  void identify(std::string_view identity, auc::Origin origin,
                auc::Done<std::shared_ptr<auc::Caller>> done);
  /// Marks the peer as identified, and serves its later requests as this caller. It drops
  /// the peer and returns false if that has no place for another connection.
  bool open_as(std::shared_ptr<auc::Caller> caller);
  /// Handles no more messages, and ends the connection once those in progress are answered.
  /// `write_last` may add one more message after those answers.
  void end(std::function<void()> write_last = {});
  /// Reports a fault, and ends the connection.
  void drop(std::string_view cause);

 private:
  struct BySubscriberAndNode {
    bool operator()(const Notice& a, const Notice& b) const {
      return std::tie(a.imsi, a.registration.node, a.registration.name) <
             std::tie(b.imsi, b.registration.node, b.registration.name);
    }
  };

  std::shared_ptr<Session> self() { return std::static_pointer_cast<Session>(shared_from_this()); }
  std::string who() const;
  bool can_handle_more() const;
  void on_progress() final;
  void on_end_of_input() final;
  void advance();
  void advance_soon();
  bool handle_next();
  void send_notices();
  void await_input(bool has_handled_message);

  const Context& context_;
  const PeerProtocol protocol_;
  std::shared_ptr<auc::Caller> caller_;
  auc::Batcher batcher_;
  std::set<Notice, BySubscriberAndNode> notices_;
  std::size_t in_progress_ = 0;  // The weight of the pending requests.
  bool will_advance_ = false;
  bool is_identifying_ = false;
  bool is_paused_ = false;
  bool is_within_message_ = false;
  bool has_sent_watchdog_ = false;
  bool is_draining_ = false;
  bool has_sent_disconnect_ = false;
  bool is_ending_ = false;
  std::function<void()> write_last_;
};

}  // namespace quintet::peers
