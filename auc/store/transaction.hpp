#pragma once

#include <functional>
#include <span>

#include "auc/base/completion.hpp"
#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

/// Stores any number of subscribers, all or none, even if the process dies. Its methods block.
///
/// While it lives, other changes of subscribers wait, and vectors do not. It is destroyed before
/// its store is closed; what was staged and not committed is then dropped.
class Transaction {
 public:
  virtual ~Transaction() = default;

  /// Those of them that exist, with their keys, in the same order. It sees nothing staged.
  virtual Result<std::vector<Subscriber>> find(std::span<const Imsi> imsis) = 0;
  /// As SubscriberStore::find_impi.
  virtual Result<std::optional<Imsi>> find_impi(std::string_view impi) = 0;

  /// Each will be created or replaced, but a counter never falls while its K stays. One call takes
  /// a few thousand, with no IMSI twice. No IMPI may be another subscriber's. Only one that is
  /// created takes its whereabouts along.
  virtual Result<> stage(std::vector<Subscriber> subscribers) = 0;

  /// Tells `progress` how many are in service, until all are.
  virtual Result<> commit(const std::function<void(std::size_t)>& progress) = 0;
};

}  // namespace quintet::auc
