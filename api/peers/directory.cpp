#include "api/peers/directory.hpp"

#include "api/peers/session.hpp"
#include "auc/base/log.hpp"
#include "auc/base/text.hpp"

namespace quintet::peers {
namespace {

PeerProtocol protocol_of(const auc::Registration& registration) {
  if (registration.interface == auc::Interface::nudm) {
    return PeerProtocol::sbi;
  }
  return registration.interface == auc::Interface::gsup ? PeerProtocol::gsup
                                                        : PeerProtocol::diameter;
}

}  // namespace

Directory::Directory(auc::HssService& hss) : hss_(hss) {
  hss_.set_notice_sender(this);
}

Directory::~Directory() {
  hss_.set_notice_sender(nullptr);
}

void Directory::add(const void* owner, Link link) {
  // An HTTP client opens and closes connections as it likes.
  const bool is_news = link.protocol != PeerProtocol::sbi;
  if (is_news) {
    log_event(link.protocol, link.client, "connected from " + link.address.text());
  }
  if (is_news && is_connected(link.client)) {
    log_event(link.protocol, link.client,
              "is connected twice; if these are two nodes, give each its own name");
  }
  const std::lock_guard lock(mutex_);
  links_.emplace_back(owner, std::move(link));
}

void Directory::remove(const void* owner) {
  const std::lock_guard lock(mutex_);
  std::erase_if(links_, [&](const auto& each) { return each.first == owner; });
}

void Directory::set_sbi_sender(CallbackSender* sender) {
  const std::lock_guard lock(mutex_);
  sbi_sender_ = sender;
}

std::vector<Directory::Link> Directory::links() const {
  const std::lock_guard lock(mutex_);
  std::vector<Link> links;
  for (const auto& [owner, link] : links_) {
    links.push_back(link);
  }
  return links;
}

bool Directory::is_connected(std::string_view client) const {
  const std::lock_guard lock(mutex_);
  return std::ranges::any_of(links_,
                             [&](const auto& each) { return each.second.client == client; });
}

void Directory::forward(std::string_view client, std::string message,
                        const std::function<void(bool)>& done) const {
  std::unique_lock lock(mutex_);
  const auto newest = std::find_if(links_.rbegin(), links_.rend(),
                                   [&](const auto& each) { return each.second.client == client; });
  if (newest == links_.rend()) {
    lock.unlock();
    return done(false);
  }
  newest->second.executor->post(
      [weak = newest->second.session, message = std::move(message), done] {
        const std::shared_ptr<Session> session = weak.lock();
        done(session && session->forward(message));
      });
}

// A direct connection to the node is better than the relay that it registered through.
const Directory::Link* Directory::link_to(const auc::Registration& registration) const {
  const std::string direct =
      auc::client_name(protocol_of(registration), auc::lower_case(registration.host));
  for (const std::string_view client : {std::string_view(direct), {registration.peer}}) {
    const auto newest = std::find_if(links_.rbegin(), links_.rend(), [&](const auto& each) {
      return each.second.client == client;
    });
    if (newest != links_.rend()) {
      return &newest->second;
    }
  }
  return nullptr;
}

bool Directory::is_connected(const auc::Registration& registration) const {
  const std::lock_guard lock(mutex_);
  return protocol_of(registration) == PeerProtocol::sbi ? sbi_sender_ != nullptr
                                                        : link_to(registration) != nullptr;
}

bool Directory::send(const Notice& notice) {
  const std::lock_guard lock(mutex_);
  if (protocol_of(notice.registration) == PeerProtocol::sbi) {
    if (sbi_sender_ != nullptr) {
      sbi_sender_->send(notice);
    }
    return sbi_sender_ != nullptr;
  }
  const Link* const link = link_to(notice.registration);
  if (link) {
    link->executor->post([this, weak = link->session, notice] {
      if (const std::shared_ptr<Session> session = weak.lock()) {
        session->notify(notice);
      } else {
        report_unsent(notice, false);
      }
    });
  }
  return link != nullptr;
}

void Directory::supersede(auc::Imsi imsi, const auc::Registration& registration) {
  const std::lock_guard lock(mutex_);
  if (protocol_of(registration) == PeerProtocol::sbi) {
    if (sbi_sender_ != nullptr) {
      sbi_sender_->supersede(imsi, registration);
    }
  } else if (const Link* const link = link_to(registration)) {
    link->executor->post(
        [weak = link->session, stale = Notice{imsi, {registration.node, {}, registration.name}}] {
          if (const std::shared_ptr<Session> session = weak.lock()) {
            session->forget(stale);
          }
        });
  }
}

void Directory::report_unsent(const Notice& notice, bool is_relayed) {
  log_event(protocol_of(notice.registration), notice.registration.peer,
            is_relayed
                ? "is not connected here; any node that has it will tell it to " + notice.task()
                : "is not connected, and so is not told to " + notice.task());
}

void Directory::report_fault(PeerProtocol protocol, std::string_view who, std::string_view cause) {
  faults_.add(protocol);
  if (throttles_.at(static_cast<std::size_t>(protocol)).faults.allows()) {
    log::warn("peer {}: {}", who, cause);
  }
}

void Directory::log_event(PeerProtocol protocol, std::string_view who, std::string_view what) {
  if (throttles_.at(static_cast<std::size_t>(protocol)).events.allows()) {
    log::info("peer {}: {}", who, what);
  }
}

}  // namespace quintet::peers
