// The peers that are connected to this server. A peer is a node of a core network, such as an MME.
// The directory takes cancellations to them, and writes what the log says about them.
#pragma once

#include "api/net/endpoint.hpp"
#include "auc/base/throttle.hpp"
#include "auc/hss/hss_service.hpp"

namespace quintet::peers {

class Session;
using auc::Cancellation;
using auc::PeerProtocol;

/// Thread-safe.
class Directory final : private auc::CancellationSender {
 public:
  /// One open connection of a peer.
  struct Link {
    PeerProtocol protocol;
    std::string client;
    net::Address address;
    std::int64_t since;  ///< In Unix time.
    std::weak_ptr<Session> session;
    std::shared_ptr<auc::Executor> executor;
  };

  explicit Directory(auc::HssService& hss);
  Directory(const Directory&) = delete;
  Directory& operator=(const Directory&) = delete;
  ~Directory() override;

  void add(const Session& session, Link link);
  void remove(const Session& session);
  /// The oldest link comes first.
  std::vector<Link> links() const;
  bool is_connected(std::string_view client) const;

  /// Counts and logs a protocol violation. The logging is rate-limited.
  void report_fault(PeerProtocol protocol, std::string_view who, std::string_view cause);
  /// Logs a refused request, or another event that a peer could repeat without end. The logging is
  /// rate-limited.
  void log_event(PeerProtocol protocol, std::string_view who, std::string_view what);
  const auc::ShardedCounters<auc::names<PeerProtocol>.size()>& faults() const { return faults_; }

 private:
  struct LogThrottles {
    auc::Throttle faults{10};
    auc::Throttle events{20};
  };

  /// Returns the link that leads to a registration's node, or null. The caller must hold the mutex.
  const Link* link_to(const auc::Registration& registration) const;

  bool is_connected(const auc::Registration& registration) const override;
  bool send(const Cancellation& cancellation) override;
  void supersede(auc::Imsi imsi, const auc::Registration& registration) override;
  void report_unsent(const Cancellation& cancellation, bool is_relayed) override;

  auc::HssService& hss_;
  mutable std::mutex mutex_;
  std::vector<std::pair<const Session*, Link>> links_;
  auc::ShardedCounters<auc::names<PeerProtocol>.size()> faults_;
  std::array<LogThrottles, auc::names<PeerProtocol>.size()> throttles_;
};

}  // namespace quintet::peers
