#pragma once

#include "auc/base/completion.hpp"
#include "auc/base/fair_queue.hpp"
#include "auc/store/snapshot.hpp"
#include "auc/store/transaction.hpp"
#include "auc/subscriber/mobility.hpp"
#include "auc/subscriber/page.hpp"

namespace quintet::auc {

struct RegistrationChange {
  Subscriber subscriber;  ///< As it is after the change.
  Registrations before;
};

/// The subscribers' records. store.hpp has the rules that all methods of a store follow.
class SubscriberStore {
 public:
  virtual ~SubscriberStore() = default;

  /// The subscriber comes without its keys.
  virtual void find(ClientId client, Imsi imsi, Done<Subscriber> done) = 0;

  /// The subscriber comes with its keys and its password, and perhaps without its registrations.
  virtual void find_with_keys(ClientId client, Imsi imsi, Done<Subscriber> done) = 0;
  /// The subscribers come without their keys, unless the query asks for them.
  virtual void list(ClientId client, PageQuery query, Done<Page> done) = 0;
  /// Finds who has this IMPI stored. It need not find one that starts with its holder's IMSI.
  virtual void find_impi(ClientId client, std::string_view impi,
                         Done<std::optional<Imsi>> done) = 0;
  /// Finds the subscriber that owns this public identity, without its keys. If several own it, one
  /// that is registered wins.
  virtual void find_impu(ClientId client, std::string impu, Done<Subscriber> done) = 0;
  virtual void find_sharers(ClientId client, std::vector<ExclusiveValue> values,
                            Done<std::vector<Sharer>> done) = 0;
  virtual std::size_t subscriber_count() const = 0;
  virtual RegistrationCounts registration_counts() const = 0;

  // A change that removes a card retires its counter, and `counter_after_change` decides the
  // counter of every card that a change stores. A subscriber's profile must exist.

  /// Creates all of them or none. An IMSI or an IMPI that exists, or comes twice, is a conflict.
  virtual void create(std::vector<Subscriber> subscribers, Force force, Done<> done) = 0;
  /// Stores what `edit` makes of a subscriber. `current` is null if there is none. No SQN is
  /// reserved between the read and the write.
  using Edit = std::function<Result<Subscriber>(const Subscriber* current)>;
  virtual void update(Imsi imsi, Edit edit, Force force, Done<Updated> done) = 0;
  /// Removes a subscriber unless `check`, which sees no keys, fails.
  using Check = std::function<Result<>(const Subscriber& current)>;
  virtual void remove(Imsi imsi, Check check, Done<> done) = 0;

  /// Runs `edit` on a subscriber, and stores the resulting registrations unless `edit` fails.
  /// `edit` sees no keys. The changes of one subscriber complete in the order in which they were
  /// made.
  using RegistrationEdit = std::function<Result<>(Subscriber& subscriber)>;
  virtual void update_registrations(ClientId client, Imsi imsi, RegistrationEdit edit,
                                    Done<RegistrationChange> done) = 0;
  /// An edit or a removal ends the registrations that `keep_registrations` does not keep. If any
  /// node may have to be told, `watcher` gets that function's result. That call follows the `done`
  /// of the changes that made the registrations.
  using EditWatcher = std::function<void(const EditedRegistrations&)>;
  virtual void watch_edits(EditWatcher watcher) = 0;

  /// Only a store in memory has these two. `reset` puts the subscribers, their registrations, the
  /// profiles and all counters back as they were at `remember`, which blocks. It cancels no
  /// registration.
  virtual void remember() {}
  virtual void reset(const Done<>& done) {
    done(fail(Code::forbidden, "this store cannot be reset"));
  }

  /// Takes a snapshot for a backup, once any transaction has ended.
  virtual void snapshot(Done<std::shared_ptr<Snapshot>> done) = 0;
  /// Begins a transaction for an import. It blocks until no other transaction exists.
  virtual std::unique_ptr<Transaction> begin() = 0;
};

}  // namespace quintet::auc
