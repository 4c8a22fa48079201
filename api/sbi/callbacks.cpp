#include "api/sbi/callbacks.hpp"

#include <boost/json.hpp>

#include "api/sbi/routes/subscription_data.hpp"
#include "auc/base/log.hpp"

namespace quintet::sbi {
namespace {

constexpr std::size_t callback_threads = 8;
constexpr std::size_t calls_in_a_job = 100;
constexpr std::chrono::seconds callback_timeout{3};
constexpr std::size_t max_waiting = 1'000'000;
// A peer chooses its callback URIs, so it may use only a part of everything.
constexpr std::size_t max_waiting_of_a_peer = max_waiting / 4;
constexpr std::size_t max_threads_of_a_peer = callback_threads / 2;
constexpr std::size_t max_servers_of_a_peer = 64;

std::string server_of(const std::string& uri) {
  const http::Location location = http::locate(uri);
  return (location.is_secure ? "https://" : "http://") + location.host_and_port;
}

std::string_view body_for(auc::Notice::Reason reason) {
  switch (reason) {
    case auc::Notice::Reason::moved:
      return R"({"deregReason":"UE_REGISTRATION_AREA_CHANGE","accessType":"3GPP_ACCESS"})";
    case auc::Notice::Reason::attached_elsewhere:
      return R"({"deregReason":"UE_INITIAL_REGISTRATION","accessType":"3GPP_ACCESS"})";
    case auc::Notice::Reason::detached:
      return R"({"deregReason":"REREGISTRATION_REQUIRED","accessType":"3GPP_ACCESS"})";
    case auc::Notice::Reason::withdrawn:
    case auc::Notice::Reason::updated:
      break;
  }
  return R"({"deregReason":"SUBSCRIPTION_WITHDRAWN","accessType":"3GPP_ACCESS"})";
}

// Open5GS takes only a relative resourceId.
std::string changes_in(const auc::Notice& notice) {
  boost::json::object data = am_data_of(*notice.profile);
  boost::json::array changes;
  for (const std::string name : {"subscribedUeAmbr", "gpsis"}) {
    changes.push_back(boost::json::object{
        {"op", "REPLACE"},
        {"path", "/" + name},
        {"newValue",
         data[name].is_null() ? boost::json::value(boost::json::array_kind) : data[name]}});
  }
  boost::json::object body;
  body["notifyItems"].emplace_array().push_back(boost::json::object{
      {"resourceId", fmt::format("imsi-{}/am-data", notice.imsi.text())}, {"changes", changes}});
  return serialize(body);
}

}  // namespace

Callbacks::Callbacks(peers::Directory& directory, const net::TlsFiles& tls,
                     std::vector<net::Subnet> allowed)
    : directory_(directory), options_{tls, callback_timeout, std::move(allowed)} {
  while (threads_.size() < callback_threads) {
    threads_.emplace_back([this] { work(); });
  }
  directory_.set_sbi_sender(this);
}

Callbacks::~Callbacks() {
  directory_.set_sbi_sender(nullptr);
  {
    const std::lock_guard lock(mutex_);
    stop_at_ = auc::Clock::now() + callback_timeout;
  }
  wake_.notify_all();
  threads_.clear();
  if (waiting_ > 0) {
    log::warn("AMFs are not told to drop {}, as we stop", auc::counted(waiting_, "subscriber"));
  }
}

void Callbacks::send(const auc::Notice& notice) {
  const auc::Registration& amf = notice.registration;
  const std::string& uri = notice.is_update() ? amf.data_callback : amf.callback;
  if (uri.empty()) {
    return;
  }
  const std::string server = server_of(uri);
  const Notification notification{uri, notice.reason, notice.is_update() ? changes_in(notice) : ""};
  const std::lock_guard lock(mutex_);
  PeerQueues& peer = peers_[amf.peer];
  Queue& queue = peer.queues[server];
  if (waiting_ == max_waiting || peer.waiting == max_waiting_of_a_peer ||
      peer.queues.size() > max_servers_of_a_peer) {
    drop_if_idle(amf.peer, server);
    return directory_.log_event(
        auc::PeerProtocol::sbi, amf.peer,
        fmt::format("is not told to {}, as too many calls wait", notice.task()));
  }
  if (queue.waiting.insert_or_assign(notice.imsi, notification).second) {
    ++peer.waiting;
    ++waiting_;
  }
  wake_.notify_one();
}

void Callbacks::supersede(auc::Imsi imsi, const auc::Registration& registration) {
  const std::lock_guard lock(mutex_);
  const auto peer = peers_.find(registration.peer);
  if (peer != peers_.end() && !registration.callback.empty()) {
    const std::string server = server_of(registration.callback);
    Notifications& waiting = peer->second.queues[server].waiting;
    if (waiting.contains(imsi) && waiting.at(imsi).uri == registration.callback) {
      count_removed(peer->second, waiting.erase(imsi));
    }
    drop_if_idle(registration.peer, server);
  }
}

void Callbacks::work() {
  std::unique_lock lock(mutex_);
  while (!stop_at_ || auc::Clock::now() < *stop_at_) {
    if (const std::optional<Job> job = take_job()) {
      lock.unlock();
      const bool is_reachable = deliver(*job);
      lock.lock();
      end_job(*job, is_reachable);
    } else if (stop_at_) {
      return;
    } else {
      wake_.wait(lock);
    }
  }
}

// The queue that was served longest ago goes first.
std::optional<Callbacks::Job> Callbacks::take_job() {
  Job job;
  Queue* chosen = nullptr;
  for (auto& [name, peer] : peers_) {
    for (auto& [server, queue] : peer.queues) {
      if (!queue.is_busy && peer.busy < max_threads_of_a_peer &&
          (chosen == nullptr || queue.last_served < chosen->last_served)) {
        job = {name, server};
        chosen = &queue;
      }
    }
  }
  if (chosen == nullptr) {
    return std::nullopt;
  }
  while (!chosen->waiting.empty() && job.notifications.size() < calls_in_a_job) {
    job.notifications.insert(chosen->waiting.extract(chosen->waiting.begin()));
  }
  chosen->is_busy = true;
  chosen->last_served = ++jobs_;
  ++peers_.at(job.peer).busy;
  count_removed(peers_.at(job.peer), job.notifications.size());
  return job;
}

bool Callbacks::deliver(const Job& job) {
  const auto report = [&](auc::Imsi imsi, std::size_t others, std::string_view why) {
    directory_.log_event(
        auc::PeerProtocol::sbi, job.peer,
        fmt::format("its AMF has not {} {}{}: {}",
                    job.notifications.at(imsi).changes.empty() ? "dropped" : "updated", imsi.text(),
                    others > 0 ? fmt::format(" and {} more", others) : "", why));
  };
  std::vector<http::Outgoing> calls;
  for (const auto& [imsi, notification] : job.notifications) {
    calls.push_back(
        {"POST",
         notification.uri,
         {{"content-type", "application/json"}, {"user-agent", "UDM"}},
         notification.changes.empty() ? body_for(notification.reason) : notification.changes});
  }
  try {
    auto each = job.notifications.begin();
    for (const http::Answer& answer : http::fetch_together(calls, options_)) {
      // With 404 the AMF says that it has dropped the subscriber already.
      if (answer.status / 100 != 2 && answer.status != 404) {
        report(each->first, 0,
               answer.status == 0 ? "it has not answered"
                                  : fmt::format("it has answered {}", answer.status));
      }
      ++each;
    }
    return true;
  } catch (const std::exception& fault) {
    report(job.notifications.begin()->first, calls.size() - 1, fault.what());
    return false;
  }
}

// A server that cannot be reached loses all that waits for it, as a peer that disconnects does.
void Callbacks::end_job(const Job& job, bool is_reachable) {
  PeerQueues& peer = peers_.at(job.peer);
  Queue& queue = peer.queues.at(job.server);
  queue.is_busy = false;
  --peer.busy;
  if (!is_reachable && !queue.waiting.empty()) {
    directory_.log_event(
        auc::PeerProtocol::sbi, job.peer,
        fmt::format("{} is not told to drop {} more", job.server, queue.waiting.size()));
    count_removed(peer, std::exchange(queue.waiting, {}).size());
  }
  drop_if_idle(job.peer, job.server);
}

void Callbacks::count_removed(PeerQueues& peer, std::size_t count) {
  peer.waiting -= count;
  waiting_ -= count;
}

void Callbacks::drop_if_idle(const std::string& peer, const std::string& server) {
  std::map<std::string, Queue>& queues = peers_.at(peer).queues;
  if (const Queue& queue = queues.at(server); !queue.is_busy && queue.waiting.empty()) {
    queues.erase(server);
  }
  if (queues.empty()) {
    peers_.erase(peer);
  }
}

}  // namespace quintet::sbi
