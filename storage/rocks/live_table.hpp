// Holds every subscriber's credentials and counter in memory, so that a vector usually needs no
// disk read and no disk write.
//
// The counter in memory may run ahead of its last synced value by at most W SEQs, where W is
// RocksOptions::window. A reservation that goes further is answered only after a commit:
//
//        synced                synced + W/2                limit = synced + W
//     -----+-----------------------+---------------------------+------------------>  SEQ
//        vectors are sent at once    sent, with a write-back     vectors wait for a commit
//
// No SQN is repeated after a crash: nothing beyond synced + W was sent, and the next start advances
// every counter by W. An edit, or a resync that moves the counter, sets `limit` to zero, so that no
// vector which depends on the change is sent before the change is durable.
//
// A commit calls `snapshot` for each counter, syncs those values, and only then calls `publish` to
// raise each limit.
#pragma once

#include <mutex>
#include <unordered_map>
#include <vector>

#include "auc/store/store.hpp"
#include "storage/common/store_rules.hpp"
#include "storage/rocks/row_index.hpp"

namespace quintet::storage {

/// Any thread may call `reserve`, `sqn`, `fill` and `size`. Only the committer thread may call the
/// other methods. Each row is guarded by the mutex of its shard.
class LiveTable {
 public:
  explicit LiveTable(std::uint64_t window) : window_(window) {}

  struct PendingWrites {
    std::vector<auc::Imsi> counters;  ///< These counters must go into the next commit.
    /// Whether the reserved SQNs may be used only after that commit has succeeded.
    bool must_wait = false;
  };
  /// Allocates SQNs for each request that has no error. The caller must pass the returned counters
  /// to the committer.
  PendingWrites reserve(auc::ReservationBatch& batch, milenage::Kernel kernel);

  std::optional<auc::Sqn> sqn(auc::Imsi imsi) const;
  /// Fills in the subscriber's credentials and counter. It returns false if the IMSI is unknown.
  bool fill(auc::Subscriber& subscriber) const;
  std::size_t size() const;

  /// Adds a subscriber that was read from the disk, and so can be served at once.
  void load(auc::Imsi imsi, const auc::Credentials& credentials, auc::Sqn sqn);
  /// Stores the subscriber that `decide` returns, unless that is null. Its vectors then wait for
  /// the next commit. `decide` gets the present credentials and counter, or null if there are none.
  /// It runs under the shard's lock, so no SQN is reserved between the read and the write.
  using Decide = std::function<const auc::Subscriber*(auc::Subscriber* live)>;
  void put(auc::Imsi imsi, const Decide& decide);

  /// Removes a subscriber, and returns its credentials and its last counter.
  auc::Subscriber erase(auc::Imsi imsi);

  struct Snapshot {
    auc::Imsi imsi;
    auc::Sqn sqn;
    bool changed;  ///< Whether the row has changed since its previous snapshot.
  };
  /// Reads a counter for a commit, and marks its row as clean. It returns nullopt for an unknown
  /// IMSI.
  std::optional<Snapshot> snapshot(auc::Imsi imsi);
  /// Sets the row's limit to W SEQs past the snapshot. Call it only once the snapshot is durable.
  void publish(const Snapshot& snapshot);
  std::vector<auc::Imsi> dirty() const;

  /// Before `open` and after `close`, every reservation fails with `unavailable`.
  void open() { set_serving(true); }
  void close() { set_serving(false); }
  void clear();

 private:
  class Reserver;

  struct alignas(64) Shard {
    mutable std::mutex mutex;
    bool serving = false;
    // Other threads read the index's address without the mutex, so it has a cache line of its own.
    alignas(64) RowIndex index;
    // The credentials that do not fit in a Row, which are all but those of standard Milenage.
    std::unordered_map<auc::Imsi, auc::Credentials> unusual;
  };
  static constexpr unsigned shard_bits = 4;
  static constexpr std::size_t shard_count = 1U << shard_bits;

  // The shard is chosen by the top bits of the hash, and the index uses the bottom bits.
  static std::size_t shard_number(std::uint64_t hash) { return hash >> (64 - shard_bits); }
  static RowIndex::Hash index_hash(std::uint64_t hash) { return static_cast<RowIndex::Hash>(hash); }
  Shard& shard_of(auc::Imsi imsi) { return shards_[shard_number(imsi.hash())]; }

  // The caller of these must hold the shard's mutex.
  RowNumber number_of(const Shard& shard, auc::Imsi imsi) const;
  Row* find(const Shard& shard, auc::Imsi imsi) const;
  static void read(const Shard& shard, const Row& row, auc::Credentials& credentials);
  bool fill(const Shard& shard, auc::Subscriber& subscriber) const;
  Row& write(Shard& shard, auc::Imsi imsi, const auc::Credentials& credentials, auc::Sqn sqn);

  void make_room(Shard& shard);
  void set_limit(Row& row, auc::Sqn synced) const;
  void set_serving(bool serving);

  std::uint64_t window_;
  RowPool rows_;
  std::array<Shard, shard_count> shards_;
};

}  // namespace quintet::storage
