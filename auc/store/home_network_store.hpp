#pragma once

#include "auc/base/completion.hpp"
#include "auc/subscriber/home_network.hpp"

namespace quintet::auc {

/// The home network's record. store.hpp has the rules that all methods of a store follow.
class HomeNetworkStore {
 public:
  virtual ~HomeNetworkStore() = default;

  /// Runs `edit` on the record, and stores the result unless it fails. No other change of the
  /// record comes between.
  using HomeNetworkEdit = std::function<Result<>(HomeNetwork& network)>;
  virtual void update_home_network(HomeNetworkEdit edit, Done<> done) = 0;

  /// Removes a named profile, unless a subscriber has it. An edit must not remove one, because
  /// only this waits for the changes of subscribers.
  virtual void remove_profile(std::string name, Done<> done) = 0;

  /// Calls `watcher` at the times at which ClientStore::watch_clients would.
  using HomeNetworkWatcher = std::function<void(const HomeNetwork&)>;
  virtual void watch_home_network(HomeNetworkWatcher watcher) = 0;
};

}  // namespace quintet::auc
