#pragma once

#include <functional>
#include <span>

#include "auc/base/completion.hpp"
#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

/// Stores any number of subscribers, all or none, even if the process dies. Its methods block.
///
/// While a transaction exists, other changes of subscribers wait, but vectors are still issued. It
/// must be destroyed before its store is closed. Whatever was staged and not committed is then
/// dropped.
class Transaction {
 public:
  virtual ~Transaction() = default;

  /// Returns those of the subscribers that exist, with their keys, in the order of `imsis`. It does
  /// not see what has been staged.
  virtual Result<std::vector<Subscriber>> find(std::span<const Imsi> imsis) = 0;
  /// Does the same as `SubscriberStore::find_impi`.
  virtual Result<std::optional<Imsi>> find_impi(std::string_view impi) = 0;

  /// Stages subscribers, which `commit` will create or replace. A counter is never lowered while
  /// its K stays the same. One call takes a few thousand subscribers, with no IMSI twice, and no
  /// IMPI may be another subscriber's. The given registrations are stored only for a subscriber
  /// that is created.
  virtual Result<> stage(std::vector<Subscriber> subscribers) = 0;

  /// Commits all that was staged. It reports to `progress` how many of the subscribers are in
  /// service, and returns when all of them are.
  virtual Result<> commit(const std::function<void(std::size_t)>& progress) = 0;
};

}  // namespace quintet::auc
