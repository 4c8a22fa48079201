// What the services need of a store, in five interfaces. A service takes only those that it uses.
//
// Unless a method says that it blocks, it is thread-safe and returns without waiting for a disk. It
// calls its `done` exactly once, on any thread and perhaps before it returns, so `done` must be
// quick. A change that `done` reports as made is durable. A store that cannot keep its promises
// answers `unavailable`, and a change that is refused in that way may or may not have been made.
//
// Some methods take the client that they work for. Where such work has to queue, a store serves the
// clients in rotation, so that no client's flood delays the others.
//
// Some methods take a function that the store runs under its lock. If that function throws, its
// own request fails with `unavailable`, nothing changes, and the store carries on.
#pragma once

#include "auc/base/counters.hpp"
#include "auc/store/client_store.hpp"
#include "auc/store/cluster.hpp"
#include "auc/store/counter_store.hpp"
#include "auc/store/home_network_store.hpp"
#include "auc/store/subscriber_store.hpp"

namespace quintet::auc {

/// A whole store. Only the code that starts and stops a server sees it like this.
class Store : public CounterStore,
              public SubscriberStore,
              public ClientStore,
              public HomeNetworkStore,
              public Cluster {
 public:
  /// Finishes the work in progress, and stops. It blocks, and no call may follow it. It returns
  /// false if the next start will have to recover as after a crash.
  virtual bool close() = 0;

  /// Fails while the store cannot be written.
  virtual Result<> health() const = 0;
  virtual const LatencyHistogram& sync_latency() const = 0;
};

}  // namespace quintet::auc
