#include "api/peers/directory.hpp"

#include <spdlog/spdlog.h>

#include "api/peers/session.hpp"
#include "auc/text.hpp"

namespace quintet::peers {
namespace {

using auc::Client;
using auc::Result;
using auc::Throttle;

constexpr int log_burst = 10;

bool is_peer(const Client& client) {
  return auc::from_name<Interface>(client.name.substr(0, client.name.find(':'))).has_value();
}

Interface interface_of(const auc::Registration& registration) {
  return registration.host.empty() ? Interface::gsup : Interface::diameter;
}

}  // namespace

Directory::Directory(auc::Store& store, auc::ClientRegistry& clients)
    : store_(store),
      clients_(clients),
      complaint_throttles_{Throttle(log_burst), Throttle(log_burst), Throttle(log_burst)},
      note_throttles_{Throttle(2 * log_burst), Throttle(2 * log_burst), Throttle(2 * log_burst)} {
  store_.watch_withdrawals([this](const auc::Subscriber& subscriber) {
    for (const auc::Registration& registration : subscriber.whereabouts.registrations) {
      if (registration.node != auc::Node::pending_scscf) {
        cancel({subscriber, registration, Cancellation::Reason::withdrawn});
      }
    }
  });
  store_.watch_relays([this](const Cancellation& cancellation) { send_here(cancellation); });
}

Directory::~Directory() {
  store_.watch_relays([](const Cancellation& /*cancellation*/) {});
  store_.watch_withdrawals([](const auc::Subscriber& /*subscriber*/) {});
}

Result<std::shared_ptr<auc::Caller>> Directory::caller_named(const std::string& name) const {
  std::shared_ptr<auc::Caller> caller = clients_.named(name);
  if (!caller) {
    return fail(auc::Code::not_found, "client {} was removed", name);
  }
  if (!caller->client.has_role(auc::Role::vectors)) {
    return fail(auc::Code::forbidden, "client {} lacks the role vectors", name);
  }
  return caller;
}

void Directory::enrol(Interface interface, std::string_view identity,
                      auc::Done<std::shared_ptr<auc::Caller>> done) {
  const std::string name = auc::client_name(auc::name_of(interface), identity);
  if (clients_.named(name)) {
    return done(caller_named(name));
  }
  const auto enrolment = [name](std::span<const Client> existing) -> Result<Client> {
    if (std::ranges::count_if(existing, is_peer) >= std::ptrdiff_t{max_peers}) {
      return fail(auc::Code::conflict, "there are {} peers, the most allowed; remove one's client",
                  max_peers);
    }
    // Nobody is ever told this token.
    return auc::enrol({.name = name, .token_hash = auc::hash_token(auc::new_token())}, {},
                      existing);
  };
  store_.add_client(enrolment, [this, name, done = std::move(done)](const Result<Client>& added) {
    if (added) {
      spdlog::info("added the client {}, with IND {}", name, added->ind);
    }
    // Another connection of the same peer may have been first.
    done(added || clients_.named(name) ? caller_named(name) : auc::fail(added.error()));
  });
}

void Directory::add(const Session& session, Link link) {
  note(link.interface, link.client, "connected from " + link.address.text());
  const std::lock_guard lock(mutex_);
  if (std::ranges::any_of(links_,
                          [&](const auto& each) { return each.second.client == link.client; })) {
    note(link.interface, link.client,
         "is connected twice; if these are two nodes, give each its own name");
  }
  links_.emplace_back(&session, std::move(link));
}

void Directory::remove(const Session& session) {
  const std::lock_guard lock(mutex_);
  std::erase_if(links_, [&](const auto& each) { return each.first == &session; });
}

std::vector<Directory::Link> Directory::links() const {
  const std::lock_guard lock(mutex_);
  std::vector<Link> links;
  for (const auto& [session, link] : links_) {
    links.push_back(link);
  }
  return links;
}

bool Directory::send_here(const Cancellation& cancellation) {
  const auc::Registration& at = cancellation.registration;
  const std::string direct =
      auc::client_name(auc::name_of(interface_of(at)), auc::lower_case(at.host));
  const std::lock_guard lock(mutex_);
  for (const std::string& client : {direct, at.peer}) {
    const auto newest = std::find_if(links_.rbegin(), links_.rend(), [&](const auto& each) {
      return each.second.client == client;
    });
    if (newest != links_.rend()) {
      newest->second.executor->post([weak = newest->second.session, cancellation] {
        if (const std::shared_ptr<Session> session = weak.lock()) {
          session->cancel(cancellation);
        }
      });
      return true;
    }
  }
  return false;
}

void Directory::cancel(const Cancellation& cancellation) {
  if (send_here(cancellation)) {
    return;
  }
  const std::string imsi = cancellation.subscriber.imsi.text();
  note(interface_of(cancellation.registration), cancellation.registration.peer,
       store_.relay(cancellation)
           ? "is not connected here; any node that has it will tell it to drop " + imsi
           : "is not connected, and so is not told to drop " + imsi);
}

void Directory::cancel_if_left(const auc::Relocated& moved, auc::Node node,
                               Cancellation::Reason reason) {
  const auc::Registration* const old = moved.before.at(node);
  if (old != nullptr && !moved.subscriber.whereabouts.is_at(node, old->name)) {
    cancel({moved.subscriber, *old, reason});
  }
}

void Directory::complain(Interface interface, std::string_view who, std::string_view cause) {
  complaints_.add(interface);
  if (complaint_throttles_.at(static_cast<std::size_t>(interface)).allows()) {
    spdlog::warn("peer {}: {}", who, cause);
  }
}

void Directory::note(Interface interface, std::string_view who, std::string_view what) {
  if (note_throttles_.at(static_cast<std::size_t>(interface)).allows()) {
    spdlog::info("peer {}: {}", who, what);
  }
}

}  // namespace quintet::peers
