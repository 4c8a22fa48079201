#include "auc/vectors/vector_batch.hpp"

namespace quintet::auc {

void VectorBatch::reserve(std::size_t size) {
  items_.reserve(size);
  reservations_.reserve(size);
}

// Copying a blank takes a few wide moves. GCC would zero a fresh object with `rep stos`, which is
// slow to start.
VectorRequest& VectorBatch::add() {
  static const SqnReservation blank_reservation{};
  static const Item blank_item{};
  reservations_.push_back(blank_reservation);
  return items_.emplace_back(blank_item).request;
}

void VectorBatch::refuse_last(Error error) {
  items_.back().request = {items_.back().request.imsi};
  reservations_.back().error = std::move(error);
}

void VectorBatch::clear() {
  alterations_.clear();
  constexpr std::size_t worth_keeping = 16;
  if (items_.capacity() > worth_keeping || vectors_.capacity() > worth_keeping) {
    *this = {};
  }
  items_.clear();
  reservations_.clear();
  vectors_.clear();
}

}  // namespace quintet::auc
