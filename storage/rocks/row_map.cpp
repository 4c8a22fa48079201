#include "storage/rocks/row_map.hpp"

#include <cstring>
#include <new>
#include <thread>

#include <sys/mman.h>

namespace quintet::storage {

std::span<Row> RowMap::allocate(std::size_t capacity) {
  const std::size_t bytes = capacity * sizeof(Row);
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) {  // NOLINT(performance-no-int-to-ptr)
    throw std::bad_alloc();
  }
  // Huge pages reduce TLB misses, and the other two calls keep the keys out of core dumps and swap.
  // The table works without any of them, so their errors are ignored.
  madvise(memory, bytes, MADV_HUGEPAGE);
  madvise(memory, bytes, MADV_DONTDUMP);
  mlock(memory, bytes);
  std::memset(memory, 0, bytes);  // Its pages are faulted in now, and not later under a lock.
  return {static_cast<Row*>(memory), capacity};
}

void RowMap::use(std::span<Row> rows) {
  base_ = rows.data();
  mask_ = rows.size() - 1;
}

void RowMap::release(std::span<Row> rows) {
  wipe(rows.data(), rows.size_bytes());
  munmap(rows.data(), rows.size_bytes());
}

void RowMap::make_room(std::mutex& mutex) {
  constexpr std::size_t rows_in_a_step = 256;
  const std::span<Row> old = rows();
  if (size_ < old.size() / 4 * 3) {
    return;
  }
  const std::span<Row> larger = allocate(2 * old.size());
  for (std::size_t at = 0; at < old.size(); at += rows_in_a_step) {
    std::this_thread::yield();  // A thread that waits for the mutex would otherwise seldom get it.
    const std::lock_guard lock(mutex);
    use(larger);
    for (const Row& row : old.subspan(at, std::min(rows_in_a_step, old.size() - at))) {
      if (!row.imsi.empty()) {
        probe(larger, row.imsi) = row;
      }
    }
    smaller_ = at + rows_in_a_step < old.size() ? old : std::span<Row>();
  }
  release(old);
}

Row& RowMap::insert(auc::Imsi imsi) {
  Row& row = probe(rows(), imsi);
  size_ += row.imsi.empty() ? 1 : 0;
  row.imsi = imsi;
  return row;
}

// Fills the gap by shifting back later rows of the same probe sequence, so no tombstones are
// needed.
void RowMap::erase(Row& row) {
  const std::span<Row> all = rows();
  std::size_t gap = &row - all.data();
  for (std::size_t i = (gap + 1) & mask(); !all[i].imsi.empty(); i = (i + 1) & mask()) {
    const std::size_t from_home = (i - all[i].imsi.hash()) & mask();
    if (from_home >= ((i - gap) & mask())) {
      all[gap] = all[i];
      gap = i;
    }
  }
  all[gap] = Row{};
  --size_;
}

void RowMap::clear() {
  const std::span<Row> old = rows();
  use(allocate(min_capacity));
  release(old);
  size_ = 0;
}

}  // namespace quintet::storage
