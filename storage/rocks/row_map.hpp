// A hash table in which finding a subscriber, its keys and its counter costs one cache miss.
#pragma once

#include <atomic>
#include <mutex>

#include "auc/identity/imsi.hpp"
#include "milenage/types.hpp"

namespace quintet::storage {

/// One subscriber, in one cache line. A row of all zeros is free. live_table.hpp explains `limit`
/// and how counters are written back.
struct alignas(64) Row {
  auc::Imsi imsi;
  Block k;
  Block opc;

  std::uint64_t sqn : 48;
  std::uint64_t amf : 16;

  std::uint64_t limit : 49;
  std::uint64_t ind_bits : 5;
  std::uint64_t res_bytes : 6;

  std::uint64_t delta : 48;
  bool enabled : 1;
  bool is_unusual : 1;  ///< The card is not standard Milenage; see LiveTable's `unusual`.
  bool dirty : 1;       ///< The row has changed since its last snapshot.
  bool queued : 1;      ///< A write-back has been requested.
  bool moved : 1;       ///< A resync has moved the counter since the last snapshot.
};
static_assert(sizeof(Row) == 64);

/// The table uses open addressing with linear probing. Only `prefetch` is thread-safe.
class RowMap {
 public:
  RowMap() { use(allocate(min_capacity)); }
  RowMap(const RowMap&) = delete;
  RowMap& operator=(const RowMap&) = delete;
  ~RowMap() { release(rows()); }

  [[gnu::always_inline]] Row* find(auc::Imsi imsi) const {
    Row* row = &probe(rows(), imsi);
    if (row->imsi.empty() && !smaller_.empty()) {
      row = &probe(smaller_, imsi);
    }
    return row->imsi.empty() ? nullptr : row;
  }

  /// Grows the table if it has no room for another row. It locks `mutex` only for short steps, and
  /// between them other threads may `find` and change rows under that mutex.
  void make_room(std::mutex& mutex);
  /// Returns the IMSI's row. If there is none, it adds one that is all zeros except for the IMSI.
  /// `make_room` must have been called since the last row was added.
  Row& insert(auc::Imsi imsi);
  /// Frees `row`. This may move other rows, which invalidates pointers to them.
  void erase(Row& row);
  void clear();

  std::size_t size() const { return size_; }
  /// Returns all rows, including the free ones.
  std::span<Row> rows() const { return {base(), mask() + 1}; }

  /// While another thread grows the table this may fetch the wrong address, which is harmless.
  void prefetch(auc::Imsi imsi) const {
    const Row* home = base() + (imsi.hash() & mask());
    __builtin_prefetch(home, 1);
    __builtin_prefetch(home + 1, 1);
  }

 private:
  static constexpr std::size_t min_capacity = 64;

  Row* base() const { return base_.load(std::memory_order_relaxed); }
  std::size_t mask() const { return mask_.load(std::memory_order_relaxed); }

  // Returns the IMSI's row, or the free row where it would be inserted.
  [[gnu::always_inline]] static Row& probe(std::span<Row> all, auc::Imsi imsi) {
    for (std::size_t i = imsi.hash();; ++i) {
      Row& row = all[i & (all.size() - 1)];
      if (row.imsi == imsi || row.imsi.empty()) {
        return row;
      }
    }
  }
  static std::span<Row> allocate(std::size_t capacity);
  void use(std::span<Row> rows);
  static void release(std::span<Row> rows);

  std::atomic<Row*> base_;
  std::atomic<std::size_t> mask_;
  std::size_t size_ = 0;
  // The earlier table, while the table grows. A row that has been copied from it is found first.
  std::span<Row> smaller_;
};

}  // namespace quintet::storage
