// The part of LiveTable that runs for every vector.
//
// The requests are sorted by shard, so that each shard's mutex is taken once for a group of them.
// A request costs two cache misses, one in the index and one for its row. So a group's slots are
// prefetched together, and then its rows, which lets those misses overlap.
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
    // A shard that another thread holds is left for the second pass, since waiting means sleeping.
    std::array<bool, shard_count> is_left{};
    for (std::size_t shard = 0; shard < shard_count; ++shard) {
      if (!group(shard).empty()) {
        const std::unique_lock lock(table_.shards_[shard].mutex, std::try_to_lock);
        is_left[shard] = !lock;
        if (lock) {
          reserve_group(table_.shards_[shard], group(shard));
        }
      }
    }
    for (std::size_t shard = 0; shard < shard_count; ++shard) {
      if (is_left[shard]) {
        const std::lock_guard lock(table_.shards_[shard].mutex);
        reserve_group(table_.shards_[shard], group(shard));
      }
    }
  }

 private:
  struct Entry {
    std::uint32_t item;
    RowIndex::Hash hash;
    Row* row;
  };

  std::span<Entry> group(std::size_t shard) {
    return std::span(entries_).subspan(starts_[shard], starts_[shard + 1] - starts_[shard]);
  }

  // This counting sort is stable, so the requests for one subscriber stay in their order.
  void sort_by_shard(std::size_t begin, std::size_t end) {
    std::array<std::uint32_t, shard_count> next{};
    for (std::size_t i = begin; i < end; ++i) {
      const std::size_t shard = shard_number(batch_.imsi(i));
      table_.shards_[shard].index.prefetch(index_hash(batch_.imsi(i)));
      next[shard] += batch_.error(i) ? 0 : 1;
    }
    for (std::size_t shard = 0; shard < shard_count; ++shard) {
      starts_[shard + 1] = starts_[shard] + std::exchange(next[shard], starts_[shard]);
    }
    for (std::size_t i = begin; i < end; ++i) {
      if (const auc::Imsi imsi = batch_.imsi(i); !batch_.error(i)) {
        entries_[next[shard_number(imsi)]++] = {static_cast<std::uint32_t>(i), index_hash(imsi)};
      }
    }
  }

  void reserve_group(Shard& shard, std::span<Entry> entries) {
    if (!shard.serving) {
      for (const Entry& entry : entries) {
        batch_.refuse(entry.item, store_unavailable());
      }
      return;
    }
    // A row with the right hash is nearly always the right one. That is checked later, so
    // that this loop need not wait for any row.
    for (Entry& entry : entries) {
      const RowNumber number = shard.index.find_any(entry.hash);
      entry.row = number == RowIndex::no_row ? nullptr : &table_.rows_[number];
      __builtin_prefetch(entry.row, 1);
    }
    for (const Entry& entry : entries) {
      if (entry.row == nullptr || !try_grant(entry.item, *entry.row)) [[unlikely]] {
        allocate(shard, entry.item);
      }
    }
  }

  [[gnu::always_inline]] bool try_grant(std::size_t i, Row& row) {
    if (row.imsi != batch_.imsi(i) || row.is_unusual || !row.enabled) {
      return false;
    }
    const std::optional<auc::Sqn> sqn = batch_.try_grant(
        i, {row.k, row.opc, row.sqn, std::bit_cast<auc::Amf>(static_cast<std::uint16_t>(row.amf)),
            static_cast<std::uint8_t>(row.ind_bits), static_cast<std::uint8_t>(row.res_bytes)});
    if (sqn) {
      advance(row, *sqn);
    }
    return sqn.has_value();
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
