#pragma once

#include <functional>

#include "auc/base/completion.hpp"
#include "auc/clients/client.hpp"
#include "auc/subscriber/counter.hpp"
#include "auc/subscriber/home_network.hpp"

namespace quintet::auc {

/// A whole store as it was at one moment. At that moment, no SEQ had been issued above the counters
/// in the snapshot.
class Snapshot {
 public:
  virtual ~Snapshot() = default;

  virtual std::size_t subscriber_count() const = 0;
  virtual std::span<const Client> clients() const = 0;
  virtual const HomeNetwork& home_network() const = 0;
  /// Gives the next `count` subscribers, or all that are left, with their keys. It follows the
  /// rules in store.hpp, and the snapshot must live until `done` is called.
  virtual void next(std::size_t count, Done<std::vector<Subscriber>> done) = 0;
  /// Does the same for the retired counters, from the oldest on.
  virtual void next_retired(std::size_t count, Done<std::vector<RetiredCounter>> done) = 0;
  /// The key of their fingerprints. A store that is given them must have the same key.
  virtual const Secret<32>& fingerprint_key() const = 0;
};

}  // namespace quintet::auc
