// Every subscriber's credentials and counter, in memory, so that a vector needs no read and no
// write.
//
// Memory leads, the disk follows, and an answer waits until the disk is near enough:
//
//        synced                synced + W/2                limit = synced + W
//     -----+-----------------------+---------------------------+------------------>  SEQ
//            vectors leave at once   ...and a write-back is due   vectors wait for a commit
//
// A start after a crash moves every counter on by W, past whatever can have left. An edit or a
// resync sets `limit` to zero, so that nothing which depends on it leaves before it is durable.
//
// A commit takes a `snapshot` of each counter, syncs it, and then `publish`es the new limit.
#pragma once

#include <mutex>
#include <unordered_map>
#include <vector>

#include "auc/store/store.hpp"
#include "storage/common/store_rules.hpp"
#include "storage/rocks/row_map.hpp"

namespace quintet::storage {

/// `take`, `sqn`, `fill` and `size` may be called from any thread; the rest from the committing one
/// only.
class LiveTable {
 public:
  explicit LiveTable(std::uint64_t window) : window_(window) {}

  struct PendingWrites {
    std::vector<auc::Imsi> counters;  ///< to go into the next commit
    bool must_wait = false;           ///< whether the claims are good only after that commit
  };
  /// Settles each claim that has no error.
  PendingWrites take(std::span<auc::SqnReservation> reservations, milenage::Kernel kernel);

  std::optional<auc::Sqn> sqn(auc::Imsi imsi) const;
  /// Sets its credentials and its counter. False if it is unknown.
  bool fill(auc::Subscriber& subscriber) const;
  std::size_t size() const;

  /// Adds a subscriber whose counter is on disk.
  void load(auc::Imsi imsi, const auc::Credentials& credentials, auc::Sqn sqn);
  /// Adds or replaces one, to be served after the next commit. Under the same K its counter does
  /// not fall. False if it is new.
  bool put(const auc::Subscriber& subscriber);
  /// Stores what `edit` makes of the live subscriber, with no claim between the two.
  auc::Result<auc::Subscriber> update(auc::Imsi imsi, auc::Profile profile,
                                      const auc::Store::Edit& edit);
  void erase(auc::Imsi imsi);

  struct Snapshot {
    auc::Imsi imsi;
    auc::Sqn sqn;
    bool changed;  ///< since the last snapshot
  };
  std::optional<Snapshot> snapshot(auc::Imsi imsi);
  void publish(const Snapshot& snapshot);
  std::vector<auc::Imsi> dirty() const;

  /// Until `open` and after `close`, every claim is `unavailable`.
  void open() { set_serving(true); }
  void close() { set_serving(false); }
  void clear();

 private:
  struct alignas(64) Shard {
    void read(const Row& row, auc::Credentials& credentials) const;
    bool fill(auc::Subscriber& subscriber) const;
    Row& write(auc::Imsi imsi, const auc::Credentials& credentials, auc::Sqn sqn);

    mutable std::mutex mutex;
    bool serving = false;
    RowMap rows;
    std::unordered_map<auc::Imsi, auc::Credentials> unusual;  // which no row could hold
  };
  static constexpr unsigned shard_bits = 6;

  // The top bits, because RowMap uses the bottom ones.
  static std::size_t shard_number(auc::Imsi imsi) { return imsi.hash() >> (64 - shard_bits); }
  Shard& shard_of(auc::Imsi imsi) { return shards_[shard_number(imsi)]; }

  void take(auc::SqnReservation& reservation, milenage::Kernel kernel, PendingWrites& pending);
  void set_limit(Row& row, auc::Sqn synced) const;
  void set_serving(bool serving);

  std::uint64_t window_;
  std::array<Shard, 1U << shard_bits> shards_;
};

}  // namespace quintet::storage
