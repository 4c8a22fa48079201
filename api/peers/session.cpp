#include "api/peers/session.hpp"

#include <ctime>
#include <utility>

namespace quintet::peers {
namespace {

// A peer that is past either of these is not read from.
constexpr std::size_t max_in_progress = 256;
constexpr std::size_t max_unsent = 64 * 1024;
// Cancellations are not the peer's doing, so they have a bound of their own.
constexpr std::size_t max_unsent_with_cancellations = 8 << 20;
constexpr std::chrono::seconds farewell_time{1};

// What auc/mobility.hpp means by these codes.
auc::Event::Remark remark_on_move(auc::Code code) {
  using enum auc::Event::Remark;
  if (code == auc::Code::forbidden) {
    return no_apn;
  }
  return code == auc::Code::conflict ? other_scscf : none;
}

std::string stranger(Interface interface, const net::Address& address) {
  return fmt::format("on {} from {}", auc::name_of(interface), address.text());
}

}  // namespace

net::Protocol only_from(std::vector<net::Subnet> allowed, Interface interface, Directory& directory,
                        net::Protocol protocol) {
  return [=, &directory](net::Accepted accepted) -> std::shared_ptr<net::Connection> {
    if (std::ranges::any_of(allowed,
                            [&](auto& subnet) { return subnet.contains(accepted.peer); })) {
      return protocol(std::move(accepted));
    }
    directory.complain(interface, stranger(interface, accepted.peer),
                       "is turned away, as it is not in --allow-peer");
    return nullptr;
  };
}

Session::Session(net::Accepted accepted, const Services& services, Interface interface)
    : Connection(std::move(accepted), services.patience),
      services_(services),
      interface_(interface),
      vectors_(services.vectors, executor()) {}

Session::~Session() {
  if (is_within_message_ && !is_draining_) {
    complain("the connection ended in the middle of a message, which is truncated");
  } else if (caller_) {
    note("disconnected");
  }
  services_.directory.remove(*this);
}

void Session::start() {
  expire_after(services_.patience);
  send_greeting();
  on_progress();
}

void Session::drain() {
  is_draining_ = true;
  on_progress();
}

void Session::on_overdue() {
  if (!is_open() || has_said_farewell_) {
    return close();
  }
  if (is_sending()) {
    drop("does not read its answers");
  } else if (is_within_message_) {
    drop("stopped in the middle of a message, which is truncated");
  } else if (in_progress() > 0) {
    return expire_after(services_.patience);
  } else if (!caller_) {
    drop("did not say who it is");
  } else if (std::exchange(has_probed_, true)) {
    drop("does not answer the watchdog");
  } else {
    send_probe();
    expire_after(services_.watchdog);
    return flush();
  }
  close();
}

void Session::cancel(const Cancellation& cancellation) {
  if (!is_open() || unsent() > max_unsent_with_cancellations) {
    return note("cannot be told to drop " + cancellation.subscriber.imsi.text());
  }
  send_cancellation(cancellation);
  flush();
}

std::string Session::who() const {
  return caller_ ? caller_->client.name : stranger(interface_, peer());
}

void Session::complain(std::string_view cause) {
  services_.directory.complain(interface_, who(), cause);
}

void Session::note(std::string_view what) {
  services_.directory.note(interface_, who(), what);
}

void Session::relocate(const std::shared_ptr<auc::Caller>& caller, auc::Imsi imsi,
                       auc::Store::Move move,
                       std::function<void(const auc::Result<auc::Relocated>&)> next) {
  using auc::Event;
  const auto record = [=, this](const auc::Result<auc::Relocated>& moved) {
    if (!moved) {
      return record_refusal(*caller, imsi, moved.error().code, remark_on_move(moved.error().code));
    }
    for (const auc::Node node :
         {auc::Node::scscf, auc::Node::mme, auc::Node::sgsn, auc::Node::vlr}) {
      const auc::Registration* const before = moved->before.at(node);
      const auc::Registration* const after = moved->subscriber.whereabouts.at(node);
      if (before && after ? *before != *after : before != after) {
        const bool is_in = after != nullptr && after->is_registered;
        services_.vectors.timeline().add(
            *caller, {imsi, is_in ? Event::Kind::registered : Event::Kind::deregistered,
                      static_cast<std::uint8_t>(node)});
      }
    }
  };
  services_.store.relocate(imsi, std::move(move),
                           then<auc::Relocated>([record, next](const auto& moved) {
                             record(moved);
                             next(moved);
                           }));
}

void Session::record_refusal(const auc::Caller& caller, auc::Imsi imsi, auc::Code code,
                             auc::Event::Remark remark) const {
  services_.vectors.timeline().add(caller, auc::Event::refusal(imsi, code, remark));
}

void Session::enrol(std::string_view identity,
                    std::function<void(const auc::Result<std::shared_ptr<auc::Caller>>&)> next) {
  is_enrolling_ = true;
  services_.directory.enrol(interface_, identity,
                            then<std::shared_ptr<auc::Caller>>([this, next](const auto& caller) {
                              is_enrolling_ = false;
                              next(caller);
                            }));
}

void Session::welcome(std::shared_ptr<auc::Caller> caller) {
  caller_ = std::move(caller);
  trust(true);
  expire_after(services_.watchdog);
  services_.directory.add(
      *this, {interface_, caller_->client.name, peer(), std::time(nullptr), self(), &executor()});
}

void Session::end(std::function<void()> last_words) {
  is_ending_ = true;
  last_words_ = std::move(last_words);
}

void Session::on_end_of_input() {
  is_ending_ = true;
  on_progress();
}

void Session::drop(std::string_view cause) {
  complain(cause);
  is_within_message_ = false;
  end();
}

bool Session::has_room() const {
  return !is_enrolling_ && !is_ending_ && in_progress() < max_in_progress && unsent() < max_unsent;
}

void Session::on_progress() {
  bool has_heard = false;
  bool needs_input = false;
  do {
    while (is_open() && has_room() && !needs_input) {
      needs_input = !handle_next();
      has_heard = has_heard || !needs_input;
    }
    vectors_.run([self = self()] { self->on_progress(); });
    if (!is_open()) {
      return;
    }
    flush();
  } while (has_room() && !needs_input);

  if (is_draining_ && in_progress() == 0 && !std::exchange(has_said_farewell_, true)) {
    expire_after(farewell_time);
    is_ending_ = is_ending_ || !caller_ || !send_farewell();
    flush();
  }
  if (is_ending_ && in_progress() == 0) {
    if (const std::function<void()> last_words = std::exchange(last_words_, {})) {
      last_words();
      flush();
    }
    // Lingering for a peer that does not close would hold up the server's stop.
    return is_draining_ && !is_sending() ? close() : finish();
  }
  if (needs_input && !is_ending_) {
    await_input(has_heard);
  }
}

// False if the input has no whole message.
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
  is_within_message_ = has_probed_ = false;
  handle(input().substr(0, *size));
  consume(*size);
  return true;
}

// A stranger, and a message that comes a byte at a time, get no more time by sending.
void Session::await_input(bool has_heard) {
  const bool was_within_message = std::exchange(is_within_message_, !input().empty());
  if (caller_ && !has_said_farewell_ && (has_heard || is_within_message_ != was_within_message)) {
    expire_after(is_within_message_ ? services_.patience : services_.watchdog);
  }
  read();
}

}  // namespace quintet::peers
