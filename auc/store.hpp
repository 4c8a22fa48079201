// What the AuC needs of a store.
//
// Every method is thread-safe and returns without waiting for a disk. It calls its `done` exactly
// once, on any thread and perhaps before it returns, so `done` must be quick. A change that `done`
// reports as made is durable. A store that cannot keep its promises answers `unavailable`; a change
// refused in that way may or may not have been made.
#pragma once

#include <functional>

#include "auc/cancellation.hpp"
#include "auc/claim.hpp"
#include "auc/client.hpp"
#include "auc/digest/challenges.hpp"
#include "auc/snapshot.hpp"
#include "auc/tally.hpp"
#include "auc/transaction.hpp"

namespace quintet::auc {

struct PageQuery {
  std::size_t limit = 100;
  std::optional<Imsi> after;
  std::string search;  ///< part of an IMSI or of any profile field, in any case
  bool with_keys = false;
};

struct Page {
  std::vector<Subscriber> subscribers;  ///< in the order of their IMSIs
  bool more = false;
};

struct Updated {
  Subscriber subscriber;
  bool created = false;
};

struct Relocated {
  Subscriber subscriber;
  Whereabouts before;
};

class Store {
 public:
  virtual ~Store() = default;

  /// Runs `settle` on each claim that has no error, in order, each atomically. When `done` is
  /// called, no SEQ that was granted can be granted again, even after a power cut.
  virtual void reserve(std::span<Claim> claims, milenage::Kernel kernel,
                       std::function<void()> done) = 0;

  /// What these two return has no keys, unless the query asks for them.
  virtual void find(Imsi imsi, Done<Subscriber> done) = 0;
  virtual void list(PageQuery query, Done<Page> done) = 0;

  /// Who has this IMPI stored. It need not find one that starts with its holder's IMSI.
  virtual void find_impi(std::string_view impi, Done<std::optional<Imsi>> done) = 0;

  /// The subscriber that owns this public identity, without its keys. Of several, one that is
  /// registered.
  virtual void find_impu(std::string impu, Done<Subscriber> done) = 0;

  /// Creates all of them or none. An IMSI or an IMPI that exists, or comes twice, is a conflict.
  virtual void create(std::vector<Subscriber> subscribers, Done<> done) = 0;

  /// Stores what `edit` makes of a subscriber, which is null if there is none. No claim comes
  /// between.
  using Edit = std::function<Result<Subscriber>(const Subscriber* current)>;
  virtual void update(Imsi imsi, Edit edit, Done<Updated> done) = 0;
  virtual void remove(Imsi imsi, Done<> done) = 0;

  /// Stores the whereabouts that `move` leaves in a subscriber, unless it fails. It sees no keys.
  using Move = std::function<Result<>(Subscriber& subscriber)>;
  virtual void relocate(Imsi imsi, Move move, Done<Relocated> done) = 0;

  /// An edit or a removal ends the registrations that `keep_registrations` does not keep. If there
  /// are any, `watcher` gets the subscriber as it was, with only those. That is after the `done` of
  /// the moves that made them.
  using WithdrawalWatcher = std::function<void(const Subscriber&)>;
  virtual void watch_withdrawals(WithdrawalWatcher watcher) = 0;

  /// Passes it to the watchers of the other servers that share the store. False if none can.
  virtual bool relay(const Cancellation& cancellation) = 0;
  using RelayWatcher = std::function<void(const Cancellation&)>;
  virtual void watch_relays(RelayWatcher watcher) = 0;

  /// Those of every server that shares the store. They must outlive `close`.
  virtual std::unique_ptr<digest::Challenges> challenges(digest::ChallengeLimits limits) = 0;

  /// For a backup. It waits for any transaction to end.
  virtual void snapshot(Done<std::shared_ptr<Snapshot>> done) = 0;

  /// For an import. Unlike the others it blocks, until no other transaction lives.
  virtual std::unique_ptr<Transaction> begin() = 0;

  /// Stores the client that `enrolment` makes. No other change of clients comes between.
  using Enrolment = std::function<Result<Client>(std::span<const Client> existing)>;
  virtual void add_client(Enrolment enrolment, Done<Client> done) = 0;
  virtual void remove_client(std::string name, Done<> done) = 0;
  virtual void list_clients(Done<std::vector<Client>> done) = 0;

  /// Calls `watcher` with all clients now, and after each change but before that change's `done`.
  /// Within a second of another server's change it does so too, or else `health` fails.
  using ClientWatcher = std::function<void(std::span<const Client>)>;
  virtual void watch_clients(ClientWatcher watcher) = 0;

  /// Finishes what is in progress, and stops. It blocks too, and no call may follow it.
  /// False if the next start will have to recover as from a crash.
  virtual bool close() = 0;

  virtual Result<> health() const = 0;
  virtual std::size_t subscriber_count() const = 0;
  /// The one that most subscribers have.
  virtual Amf usual_amf() const = 0;
  virtual const LatencyHistogram& sync_latency() const = 0;
};

}  // namespace quintet::auc
