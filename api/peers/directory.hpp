// The peers that are connected to this server. A peer is a node of a core network, such as an MME.
// The directory takes notices to them, and writes what the log says about them.
#pragma once

#include "api/net/endpoint.hpp"
#include "auc/base/throttle.hpp"
#include "auc/hss/hss_service.hpp"

namespace quintet::peers {

class Session;
using auc::Notice;
using auc::PeerProtocol;

/// Takes notices to the nodes that we call, as auc::NoticeSender describes.
class CallbackSender {
 public:
  virtual void send(const Notice& notice) = 0;
  virtual void supersede(auc::Imsi imsi, const auc::Registration& registration) = 0;

 protected:
  ~CallbackSender() = default;
};

/// Thread-safe.
class Directory final : private auc::NoticeSender {
 public:
  /// One open connection of a peer.
  struct Link {
    PeerProtocol protocol;
    std::string client;
    net::Address address;
    std::int64_t since;  ///< In Unix time.
    /// These two are empty on the SBI, where a peer's connection carries only its own requests.
    std::weak_ptr<Session> session;
    std::shared_ptr<auc::Executor> executor;
  };

  explicit Directory(auc::HssService& hss);
  Directory(const Directory&) = delete;
  Directory& operator=(const Directory&) = delete;
  ~Directory() override;

  /// `owner` only tells the links apart.
  void add(const void* owner, Link link);
  void remove(const void* owner);

  /// `sender` takes the notices for AMFs, unless it is null.
  void set_sbi_sender(CallbackSender* sender);
  /// The oldest link comes first.
  std::vector<Link> links() const;
  bool is_connected(std::string_view client) const;

  /// Sends a message to the peer of this client. It calls `done` on any thread, with false if the
  /// message has not gone.
  void forward(std::string_view client, std::string message,
               const std::function<void(bool)>& done) const;

  /// Counts and logs a protocol violation. The logging is rate-limited.
  void report_fault(PeerProtocol protocol, std::string_view who, std::string_view cause);
  /// Logs a refused request, or another event that a peer could repeat without end. The logging is
  /// rate-limited.
  void log_event(PeerProtocol protocol, std::string_view who, std::string_view what);
  const auc::ShardedCounters<auc::names<PeerProtocol>.size()>& faults() const { return faults_; }

  /// It is 1 while an NRF has all our profiles, 0 while it has not, and -1 without an NRF.
  std::atomic<int> nrf_state = -1;

 private:
  struct LogThrottles {
    auc::Throttle faults{10};
    auc::Throttle events{20};
  };

  /// Returns the link that leads to a registration's node, or null. The caller must hold the mutex.
  const Link* link_to(const auc::Registration& registration) const;

  bool is_connected(const auc::Registration& registration) const override;
  bool send(const Notice& notice) override;
  void supersede(auc::Imsi imsi, const auc::Registration& registration) override;
  void report_unsent(const Notice& notice, bool is_relayed) override;

  auc::HssService& hss_;
  mutable std::mutex mutex_;
  CallbackSender* sbi_sender_ = nullptr;
  std::vector<std::pair<const void*, Link>> links_;
  auc::ShardedCounters<auc::names<PeerProtocol>.size()> faults_;
  std::array<LogThrottles, auc::names<PeerProtocol>.size()> throttles_;
};

}  // namespace quintet::peers
