// Finds a subscriber's row by the hash of its IMSI. It is a hash table with linear probing, whose
// slots take 8 bytes and are from 60% to 75% full. A search starts at the start of
// a cache line, so it seldom needs another.
#pragma once

#include <atomic>
#include <mutex>

#include "storage/rocks/row_pool.hpp"

namespace quintet::storage {

/// Its owner guards it with a mutex. Only one thread may change it, so that thread may read it
/// without the mutex. Any thread may call `line_of`.
class RowIndex {
 public:
  using Hash = std::uint32_t;
  static constexpr RowNumber no_row = UINT32_MAX;

  RowIndex() { publish_slots(); }

  /// Returns the first row with this hash that `is_it` accepts, or `no_row`.
  [[gnu::always_inline]] RowNumber find(Hash hash, auto is_it) const {
    for (std::size_t i = home(hash, slots_.size());; i = after(i)) {
      const Slot slot = slots_[i];
      if (slot.is_free() || (slot.hash == hash && is_it(slot.row()))) {
        return slot.row();
      }
    }
  }

  /// Returns any row with this hash, or `no_row`. It is faster than `find`, because it has no
  /// branch that the CPU could not predict.
  [[gnu::always_inline]] RowNumber find_any(Hash hash) const {
    RowNumber row_plus_one = 0;
    for (const Slot slot : std::span<const Slot, slots_in_a_line>(
             &slots_[home(hash, slots_.size())], slots_in_a_line)) {
      const RowNumber mask = -static_cast<RowNumber>(slot.hash == hash);
      row_plus_one = std::max(row_plus_one, slot.row_plus_one & mask);
    }
    return row_plus_one != 0 ? row_plus_one - 1 : find(hash, [](RowNumber) { return true; });
  }

  /// Returns the address to prefetch for a search. While another thread grows the index it may be
  /// wrong, which is harmless.
  [[gnu::always_inline]] const void* line_of(Hash hash) const {
    return base_.load(std::memory_order_relaxed) +
           home(hash, capacity_.load(std::memory_order_relaxed));
  }

  /// Grows the index if it has no room for another row. The caller must not hold `mutex`. The
  /// larger index is built beside the old one, and `mutex` is locked only to swap the two.
  void make_room(std::mutex& mutex);
  /// `make_room` must have been called since the last row was added.
  void insert(Hash hash, RowNumber row);
  void erase(Hash hash, RowNumber row);
  void clear();

  std::size_t size() const { return size_; }
  void for_each(auto visit) const {
    for (const Slot slot : std::span(slots_.data(), slots_.size())) {
      if (!slot.is_free()) {
        visit(slot.row());
      }
    }
  }

 private:
  static constexpr std::size_t slots_in_a_line = 8;
  static constexpr std::size_t min_capacity = 512;

  struct Slot {
    Hash hash;
    RowNumber row_plus_one;

    bool is_free() const { return row_plus_one == 0; }
    RowNumber row() const { return row_plus_one - 1; }
  };

  // A multiplication maps the hash onto any capacity, so the index need not double when it grows.
  static std::size_t home(Hash hash, std::size_t capacity) {
    return (hash * capacity >> 32) / slots_in_a_line * slots_in_a_line;
  }
  std::size_t after(std::size_t i) const { return i + 1 == slots_.size() ? 0 : i + 1; }
  static void place(Slot slot, const Pages<Slot>& slots);
  void publish_slots();

  Pages<Slot> slots_{min_capacity, PageUse::dense};
  std::size_t size_ = 0;
  // These repeat the address and the size of `slots_`, for `line_of`.
  std::atomic<const Slot*> base_;
  std::atomic<std::size_t> capacity_;
};

}  // namespace quintet::storage
