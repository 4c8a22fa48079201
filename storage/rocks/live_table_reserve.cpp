// The part of LiveTable that runs for every vector.
//
// The requests are sorted by shard, so that each shard's mutex is taken once for a group of them.
// A request costs two cache misses, one in the index and one for its row. Both are prefetched while
// earlier requests are served, so that the misses overlap.
#include <bit>

#include "storage/rocks/live_table.hpp"

namespace quintet::storage {

class LiveTable::Reserver {
 public:
  /// This many requests are sorted at a time, which bounds how long a mutex is held.
  static constexpr std::size_t max_part = 1024;

  Reserver(LiveTable& table, auc::ReservationBatch& batch, milenage::Kernel kernel,
           PendingWrites& pending)
      : table_(table), batch_(batch), kernel_(kernel), pending_(pending) {}

  void reserve(std::size_t begin, std::size_t end) {
    sort_by_shard(begin, end);
    for (std::size_t n = 0; n < std::min<std::size_t>(2 * lookahead, starts_.back()); ++n) {
      __builtin_prefetch(entries_[n].line);
    }
    // A shard that another thread holds is left for the second pass, since waiting means sleeping.
    std::array<bool, shard_count> is_left{};
    for (std::size_t shard = 0; shard < shard_count; ++shard) {
      if (starts_[shard] < starts_[shard + 1]) {
        const std::unique_lock lock(table_.shards_[shard].mutex, std::try_to_lock);
        is_left[shard] = !lock;
        if (lock) {
          reserve_group(table_.shards_[shard], starts_[shard], starts_[shard + 1]);
        }
      }
    }
    for (std::size_t shard = 0; shard < shard_count; ++shard) {
      if (is_left[shard]) {
        const std::lock_guard lock(table_.shards_[shard].mutex);
        reserve_group(table_.shards_[shard], starts_[shard], starts_[shard + 1]);
      }
    }
  }

 private:
  static constexpr std::size_t lookahead = 16;

  struct Entry {
    std::uint32_t item;
    RowIndex::Hash hash;
    const void* line;  // The search of the index starts here.
    Row* row;
  };

  // This counting sort is stable, so the requests for one subscriber stay in their order.
  void sort_by_shard(std::size_t begin, std::size_t end) {
    std::array<std::uint32_t, shard_count> next{};
    std::array<std::uint64_t, max_part> hashes;
    for (std::size_t i = begin; i < end; ++i) {
      hashes[i - begin] = batch_.imsi(i).hash();
      next[shard_number(hashes[i - begin])] += batch_.error(i) ? 0 : 1;
    }
    for (std::size_t shard = 0; shard < shard_count; ++shard) {
      starts_[shard + 1] = starts_[shard] + std::exchange(next[shard], starts_[shard]);
    }
    for (std::size_t i = begin; i < end; ++i) {
      if (const std::uint64_t hash = hashes[i - begin]; !batch_.error(i)) {
        const std::size_t shard = shard_number(hash);
        Entry& entry = entries_[next[shard]++];
        entry.item = static_cast<std::uint32_t>(i);
        entry.hash = index_hash(hash);
        entry.line = table_.shards_[shard].index.line_of(entry.hash);
      }
    }
  }

  void reserve_group(const Shard& shard, std::size_t begin, std::size_t end) {
    if (!shard.serving) {
      for (std::size_t n = begin; n < end; ++n) {
        batch_.refuse(entries_[n].item, store_unavailable());
      }
      return;
    }
    for (std::size_t n = begin; n < std::min(begin + lookahead, end); ++n) {
      fetch_row(shard, n);
    }
    for (std::size_t n = begin; n < end; ++n) {
      if (n + lookahead < end) {
        fetch_row(shard, n + lookahead);
      }
      const Entry& entry = entries_[n];
      if (entry.row == nullptr || !try_grant(entry.item, *entry.row)) [[unlikely]] {
        allocate(shard, entry.item);
      }
    }
  }

  // A row with the right hash is nearly always the right one. That is checked later, so that
  // nothing waits for the row here.
  [[gnu::always_inline]] void fetch_row(const Shard& shard, std::size_t n) {
    if (n + 2 * lookahead < starts_.back()) {
      __builtin_prefetch(entries_[n + 2 * lookahead].line);
    }
    Entry& entry = entries_[n];
    const RowNumber number = shard.index.find_any(entry.hash);
    entry.row = number == RowIndex::no_row ? nullptr : &table_.rows_[number];
    __builtin_prefetch(entry.row, 1);
  }

  [[gnu::always_inline]] bool try_grant(std::size_t i, Row& row) {
    if (row.imsi != batch_.imsi(i) || row.is_unusual || row.uses_eap || !row.enabled) {
      return false;
    }
    const auc::SqnScheme scheme{static_cast<std::uint8_t>(row.ind_bits)};
    auc::Grant* const grant = batch_.try_grant(i, scheme.seq_left(row.sqn));
    if (grant == nullptr) {
      return false;
    }
    grant->k = row.k;
    grant->opc = row.opc;
    grant->base = row.sqn;
    grant->amf = std::bit_cast<auc::Amf>(static_cast<std::uint16_t>(row.amf));
    grant->ind_bits = scheme.ind_bits;
    grant->res_bytes = static_cast<std::uint8_t>(row.res_bytes);
    const unsigned count = batch_.pattern(i).seq_count();
    advance(row, count == 0 ? row.sqn : scheme.after(row.sqn, count, batch_.ind()));
    return true;
  }

  // This serves any request, and `try_grant` only the usual one.
  [[gnu::noinline]] void allocate(const Shard& shard, std::size_t i) {
    Row* const row = table_.find(shard, batch_.imsi(i));
    if (row == nullptr) {
      return batch_.refuse(i, auc::unknown_subscriber(batch_.imsi(i)));
    }
    auc::SqnReservation& reservation = batch_.set_aside(i);
    read(shard, *row, reservation.credentials);
    auc::Sqn sqn = row->sqn;
    auc::allocate_sqns(reservation, sqn, kernel_);
    if (reservation.error) {
      return;
    }
    if (reservation.moved()) {
      row->moved = true;
      row->limit = 0;
    }
    advance(*row, sqn);
  }

  [[gnu::always_inline]] void advance(Row& row, auc::Sqn sqn) {
    const auc::SqnScheme scheme{static_cast<std::uint8_t>(row.ind_bits)};
    const bool past_limit = sqn >= row.limit;
    const bool due = scheme.skip(sqn, table_.window_ / 2) >= row.limit;
    row.dirty = row.dirty || sqn != row.sqn;
    row.sqn = sqn;
    // A request that must wait lists its counter even if `queued` is already set. The thread that
    // set the flag may not have submitted its job yet, so the commit that this request waits for
    // could otherwise leave the counter out.
    if (past_limit || (due && !row.queued)) [[unlikely]] {
      row.queued = true;
      pending_.counters.push_back(row.imsi);
      pending_.must_wait = pending_.must_wait || past_limit;
    }
  }

  LiveTable& table_;
  auc::ReservationBatch& batch_;
  const milenage::Kernel kernel_;
  PendingWrites& pending_;
  // The group of shard n is the entries from `starts_[n]` up to `starts_[n + 1]`.
  std::array<std::uint32_t, shard_count + 1> starts_{};
  std::array<Entry, max_part> entries_;
};

LiveTable::PendingWrites LiveTable::reserve(auc::ReservationBatch& batch, milenage::Kernel kernel) {
  PendingWrites pending;
  Reserver reserver(*this, batch, kernel, pending);
  for (std::size_t begin = 0; begin < batch.size(); begin += Reserver::max_part) {
    reserver.reserve(begin, std::min(begin + Reserver::max_part, batch.size()));
  }
  return pending;
}

}  // namespace quintet::storage
