#include "storage/rocks/row_map.hpp"

#include <new>

#include <sys/mman.h>

namespace quintet::storage {

void RowMap::allocate(std::size_t capacity) {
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
  base_ = static_cast<Row*>(memory);
  mask_ = capacity - 1;
}

void RowMap::release(std::span<Row> rows) {
  wipe(rows.data(), rows.size_bytes());
  munmap(rows.data(), rows.size_bytes());
}

Row& RowMap::insert(auc::Imsi imsi) {
  if (Row* row = find(imsi)) {
    return *row;
  }
  if (const std::span<Row> old = rows(); size_ >= old.size() / 4 * 3) {
    allocate(2 * old.size());
    for (const Row& row : old) {
      if (!row.imsi.empty()) {
        probe(row.imsi) = row;
      }
    }
    release(old);
  }
  ++size_;
  Row& row = probe(imsi);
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
  allocate(min_capacity);
  release(old);
  size_ = 0;
}

}  // namespace quintet::storage
