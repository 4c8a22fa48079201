#pragma once

#include <functional>

#include "auc/base/completion.hpp"
#include "auc/clients/client.hpp"
#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

/// A whole store as it was at one moment. No SEQ had been issued above a counter here.
class Snapshot {
 public:
  virtual ~Snapshot() = default;

  virtual std::size_t subscriber_count() const = 0;
  virtual std::span<const Client> clients() const = 0;
  /// The next `count` subscribers or all that are left, with their keys. It completes as a store's
  /// methods do, and the snapshot must live until then.
  virtual void next(std::size_t count, Done<std::vector<Subscriber>> done) = 0;
};

}  // namespace quintet::auc
