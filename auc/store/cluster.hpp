#pragma once

#include "auc/digest/challenges.hpp"
#include "auc/subscriber/notice.hpp"

namespace quintet::auc {

/// What the servers that share a store pass to each other. None of it outlasts a crash.
/// store.hpp has the rules that all methods of a store follow.
class Cluster {
 public:
  virtual ~Cluster() = default;

  /// Passes a notice to the watchers of the other servers. It returns false if this kind of
  /// store has no other servers.
  virtual bool relay(const Notice& notice) = 0;
  using RelayWatcher = std::function<void(const Notice&)>;
  virtual void watch_relays(RelayWatcher watcher) = 0;

  /// The Digest challenges of all the servers. The result must outlive the store's `close`.
  virtual std::unique_ptr<digest::Challenges> challenges(digest::ChallengeLimits limits) = 0;
};

}  // namespace quintet::auc
