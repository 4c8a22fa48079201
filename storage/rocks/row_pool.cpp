#include "storage/rocks/row_pool.hpp"

namespace quintet::storage {

void RowPool::make_room() {
  if (!free_.empty() || used_ < owned_.size() * rows_in_a_chunk) {
    return;
  }
  if (owned_.size() == max_chunks) {
    throw std::bad_alloc();
  }
  owned_.emplace_back(rows_in_a_chunk, PageUse::keys);
  chunks_[owned_.size() - 1] = owned_.back().data();
}

RowNumber RowPool::take() {
  if (free_.empty()) {
    return used_++;
  }
  const RowNumber number = free_.back();
  free_.pop_back();
  return number;
}

void RowPool::give_back(RowNumber number) {
  wipe(&(*this)[number], sizeof(Row));
  free_.push_back(number);
}

void RowPool::clear() {
  owned_.clear();
  free_.clear();
  used_ = 0;
}

}  // namespace quintet::storage
