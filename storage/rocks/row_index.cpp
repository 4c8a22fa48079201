#include "storage/rocks/row_index.hpp"

namespace quintet::storage {

void RowIndex::publish_slots() {
  base_ = slots_.data();
  capacity_ = slots_.size();
}

void RowIndex::place(Slot slot, const Pages<Slot>& slots) {
  std::size_t i = home(slot.hash, slots.size());
  while (!slots[i].is_free()) {
    i = (i + 1) % slots.size();
  }
  slots[i] = slot;
}

void RowIndex::make_room(std::mutex& mutex) {
  if (size_ < slots_.size() / 4 * 3) {
    return;
  }
  Pages<Slot> other(slots_.size() / (4 * slots_in_a_line) * (5 * slots_in_a_line), PageUse::dense);
  for (const Slot slot : std::span(slots_.data(), slots_.size())) {
    if (!slot.is_free()) {
      place(slot, other);
    }
  }
  const std::lock_guard lock(mutex);
  std::swap(slots_, other);
  publish_slots();
}

void RowIndex::insert(Hash hash, RowNumber row) {
  place({hash, row + 1}, slots_);
  ++size_;
}

// Fills the gap by shifting back later slots of the same probe sequence, so no tombstones are
// needed.
void RowIndex::erase(Hash hash, RowNumber row) {
  const auto distance = [&](std::size_t from, std::size_t to) {
    return (to + slots_.size() - from) % slots_.size();
  };
  std::size_t gap = home(hash, slots_.size());
  while (slots_[gap].row() != row) {
    gap = after(gap);
  }
  for (std::size_t i = after(gap); !slots_[i].is_free(); i = after(i)) {
    if (distance(home(slots_[i].hash, slots_.size()), i) >= distance(gap, i)) {
      slots_[gap] = slots_[i];
      gap = i;
    }
  }
  slots_[gap] = {};
  --size_;
}

void RowIndex::clear() {
  slots_ = {min_capacity, PageUse::dense};
  size_ = 0;
  publish_slots();
}

}  // namespace quintet::storage
