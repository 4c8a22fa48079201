#pragma once

#include <functional>
#include <span>

#include "auc/base/completion.hpp"
#include "auc/subscriber/counter.hpp"
#include "auc/subscriber/home_network.hpp"
#include "auc/subscriber/index.hpp"

namespace quintet::auc {

/// A subscriber who has an exclusive value that is another's too. A store finds at most one for
/// each value that it is asked about.
struct Sharer {
  ExclusiveValue value;
  Imsi imsi;
};

struct StagedSubscriber {
  Subscriber subscriber;
  Force force = Force::no;
  bool is_removed = false;  ///< If this is true, only the subscriber's IMSI counts.
};

/// Stores or removes any number of subscribers, all or none, even if the process dies. Its methods
/// block.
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
  virtual Result<std::vector<Sharer>> find_sharers(std::span<const ExclusiveValue> values) = 0;

  /// Stages subscribers, which `commit` will create or replace, with the counters that
  /// `counter_after_change` decides then. One call takes a few thousand subscribers, with no IMSI
  /// twice, and no IMPI may be another subscriber's. No profile is removed meanwhile. The given
  /// registrations are stored only for a subscriber that is created.
  virtual Result<> stage(std::vector<StagedSubscriber> subscribers) = 0;

  /// Stages profiles, which `commit` will create or replace along with the subscribers.
  void stage_profiles(std::map<std::string, NamedProfile> profiles) {
    profiles_ = std::move(profiles);
  }

  /// Stores a backup's retired counters at once, whether or not the transaction is committed.
  virtual Result<> restore_retired(std::span<const RetiredCounter> counters) = 0;

  /// Commits all that was staged. It reports to `progress` how many of the subscribers are in
  /// service, and returns when all of them are.
  virtual Result<> commit(const std::function<void(std::size_t)>& progress) = 0;

 protected:
  bool has_profiles() const { return !profiles_.empty(); }

  /// A store makes this edit in the same write as the record that commits the subscribers.
  Result<> put_profiles(HomeNetwork& network) const {
    for (const auto& [name, profile] : profiles_) {
      network.profiles[name] = profile;
    }
    return {};
  }

 private:
  std::map<std::string, NamedProfile> profiles_;
};

}  // namespace quintet::auc
