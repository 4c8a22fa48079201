#include "api/peers/session.hpp"

#include <ctime>
#include <utility>

#include "auc/base/log.hpp"

namespace quintet::peers {
namespace {

// The session stops reading from a peer that has reached either of these limits.
constexpr std::size_t max_in_progress = 256;
constexpr std::size_t max_unsent = 64 * 1024;
// A request counts once more for each this many bytes, because it keeps a copy of its message.
constexpr std::size_t bytes_of_a_request = 2048;
// Not reading from a peer does not stop notices for it, so they have a limit of their own.
constexpr std::size_t max_notices = 1'000'000;
constexpr std::chrono::seconds disconnect_timeout{1};
constexpr std::chrono::milliseconds longest_unpaused_debt{1000};

// Names a peer in the log before it has said who it is.
std::string unnamed_peer(PeerProtocol protocol, const net::Address& address) {
  return fmt::format("on {} from {}", auc::name_of(protocol), address.text());
}

}  // namespace

net::Protocol only_from(std::vector<net::Subnet> allowed, PeerProtocol protocol,
                        Directory& directory, net::Protocol sessions) {
  return [=, &directory](net::Accepted accepted) -> std::shared_ptr<net::Connection> {
    if (is_within(accepted.peer, allowed)) {
      return sessions(std::move(accepted));
    }
    directory.report_fault(protocol, unnamed_peer(protocol, accepted.peer),
                           "is turned away, as it is not in --allow-peer");
    return nullptr;
  };
}

Session::Pending::Pending(Session& session, std::size_t message_bytes)
    : session_(session.self()), weight_(1 + message_bytes / bytes_of_a_request) {
  session.in_progress_ += weight_;
}

void Session::Pending::finish() {
  if (weight_ > 0) {
    session_->in_progress_ -= std::exchange(weight_, 0);
    session_->advance_soon();
  }
}

Session::Session(net::Accepted accepted, const Context& context, PeerProtocol protocol)
    : Connection(std::move(accepted), context.io_timeout),
      context_(context),
      protocol_(protocol),
      batcher_(context.services.vectors, auc::Batcher::Serves::one_peer) {}

Session::~Session() {
  if (is_within_message_ && !is_draining_) {
    report_fault("the connection ended in the middle of a message, which is truncated");
  } else if (caller_) {
    log_event("disconnected");
  }
  if (!notices_.empty()) {
    log::warn("peer {}: has gone before it was told to drop or update {}", who(),
              auc::counted(notices_.size(), "subscriber"));
  }
  if (caller_) {
    --caller_->connections;
  }
  context_.directory.remove(this);
}

void Session::start() {
  expire_after(context_.io_timeout);
  send_capabilities();
  on_progress();
}

void Session::drain() {
  is_draining_ = true;
  on_progress();
}

void Session::on_overdue() {
  if (!is_open() || has_sent_disconnect_) {
    return close();
  }
  if (is_sending()) {
    drop("does not read its answers");
  } else if (is_within_message_) {
    drop("stopped in the middle of a message, which is truncated");
  } else if (in_progress_ > 0 || is_paused_) {
    return expire_after(context_.io_timeout);
  } else if (!caller_) {
    drop("did not say who it is");
  } else if (std::exchange(has_sent_watchdog_, true)) {
    drop("does not answer the watchdog");
  } else {
    send_watchdog();
    expire_after(context_.watchdog);
    return flush();
  }
  close();
}

void Session::notify(Notice notice) {
  if (!is_open() || notices_.size() == max_notices) {
    return log_event("cannot be told to " + notice.task());
  }
  forget(notice);
  notices_.insert(std::move(notice));
  advance_soon();
}

bool Session::forward(std::string_view message) {
  if (!is_open() || is_ending_ || unsent() >= max_unsent / 2) {
    return false;
  }
  output() += message;
  advance_soon();
  return true;
}

// They take at most half of the output buffer, so the session still reads the peer's answers.
void Session::send_notices() {
  for (bool may_go_on = true; may_go_on && !notices_.empty() && unsent() < max_unsent / 2;
       may_go_on = !executor().should_yield()) {
    send_notice(notices_.extract(notices_.begin()).value());
  }
}

void Session::slow_down() {
  const auc::Clock::duration wait =
      caller_->refused.book(auc::penalty_per_request, auc::Clock::now());
  // A peer has many requests under way, so a few refusals must not delay the others.
  if (wait > longest_unpaused_debt && !std::exchange(is_paused_, true)) {
    executor().after(wait - longest_unpaused_debt / 2, [self = self()] {
      self->is_paused_ = false;
      self->advance_soon();
    });
  }
}

bool Session::withholds_answer(const auc::Error& error, Pending& request) {
  if (error.cause == auc::Cause::rule_disconnects) {
    close();
  }
  if (error.is_unanswered()) {
    request.finish();
  }
  return error.is_unanswered();
}

std::string Session::who() const {
  return caller_ ? caller_->client.name : unnamed_peer(protocol_, peer());
}

void Session::report_fault(std::string_view cause) {
  context_.directory.report_fault(protocol_, who(), cause);
}

void Session::log_event(std::string_view what) {
  context_.directory.log_event(protocol_, who(), what);
}

void Session::identify(std::string_view identity, auc::Origin origin,
                       auc::Done<std::shared_ptr<auc::Caller>> done) {
  is_identifying_ = true;
  services().clients.find_or_add_peer(
      executor(), protocol_, identity, origin,
      [this, pending = std::make_shared<Pending>(*this, 0), done = std::move(done)](auto caller) {
        is_identifying_ = false;
        done(std::move(caller));
        pending->finish();
      });
}

bool Session::open_as(std::shared_ptr<auc::Caller> caller) {
  const bool has_named_itself = caller->client.origin != auc::Origin::administrator;
  if (!identify_as(net::Identity{.client = caller->id, .has_named_itself = has_named_itself})) {
    drop("has too many connections (--max-connections, --max-connections-per-address)");
    return false;
  }
  caller_ = std::move(caller);
  ++caller_->connections;
  expire_after(context_.watchdog);
  context_.directory.add(this, {protocol_, caller_->client.name, peer(), std::time(nullptr), self(),
                                executor().shared_from_this()});
  return true;
}

void Session::end(std::function<void()> write_last) {
  is_ending_ = true;
  write_last_ = std::move(write_last);
}

void Session::on_end_of_input() {
  is_ending_ = true;
  on_progress();
}

void Session::drop(std::string_view cause) {
  report_fault(cause);
  is_within_message_ = false;
  end();
}

bool Session::can_handle_more() const {
  return !is_identifying_ && !is_paused_ && !is_ending_ &&
         in_progress_ < max_in_progress + executor().delayed_requests && unsent() < max_unsent;
}

void Session::on_progress() {
  will_advance_ = true;
  try {
    advance();
  } catch (...) {
    close();  // Otherwise the message that threw would be handled again.
    throw;
  }
  will_advance_ = false;
}

// Posts `on_progress` only once, so that answers that complete together are sent in one write.
void Session::advance_soon() {
  if (!std::exchange(will_advance_, true)) {
    executor().post([self = self()] { self->on_progress(); });
  }
}

void Session::advance() {
  bool has_handled_message = false;
  bool needs_input = false;
  bool must_yield = false;
  do {
    while (is_open() && can_handle_more() && !needs_input && !must_yield) {
      needs_input = !handle_next();
      has_handled_message = has_handled_message || !needs_input;
      must_yield = !needs_input && !input().empty() && executor().should_yield();
    }
    batcher_.flush();
    if (!is_open()) {
      return;
    }
    send_notices();
    flush();
  } while (can_handle_more() && !needs_input && !must_yield);

  if (must_yield && caller_ && !has_sent_disconnect_) {
    expire_after(context_.watchdog);
  }
  const bool has_notices = !notices_.empty() && !is_ending_;
  if (must_yield || (has_notices && !is_sending())) {
    yield();
  }

  if (is_draining_ && in_progress_ == 0 && !must_yield && !has_notices &&
      !std::exchange(has_sent_disconnect_, true)) {
    expire_after(disconnect_timeout);
    is_ending_ = is_ending_ || !caller_ || !send_disconnect();
    flush();
  }
  if (is_ending_ && in_progress_ == 0) {
    if (const std::function<void()> write_last = std::exchange(write_last_, {})) {
      write_last();
      flush();
    }
    // Lingering for a peer that does not close would hold up the server's stop.
    if (is_draining_ && !is_sending()) {
      close();
    } else {
      finish();
    }
  } else if (needs_input && !is_ending_) {
    await_input(has_handled_message);
  }
}

// Handles the next message. Returns false if the input has no whole message, or if the peer is
// dropped.
bool Session::handle_next() {
  const auc::Result<std::size_t> size = size_of(input());
  if (!size) {
    drop(size.error().detail);
    return false;
  }
  if (*size == 0 || *size > input().size()) {
    return false;
  }
  if (caller_ && caller_->revoked) {
    drop("its client was removed");
    return false;
  }
  is_within_message_ = has_sent_watchdog_ = false;
  handle(input().substr(0, *size));
  consume(*size);
  return true;
}

// Input does not extend the deadline of a peer that has not identified itself, or that of a message
// that is still incomplete. So a peer cannot hold a connection by sending a byte at a time.
void Session::await_input(bool has_handled_message) {
  const bool was_within_message = std::exchange(is_within_message_, !input().empty());
  if (caller_ && !has_sent_disconnect_ &&
      (has_handled_message || is_within_message_ != was_within_message)) {
    expire_after(is_within_message_ ? context_.io_timeout : context_.watchdog);
  }
  read();
}

}  // namespace quintet::peers
