#include "auc/vectors/vector_batch.hpp"

namespace quintet::auc {

std::span<Vector> VectorBatch::lay_out(Slice slice) {
  first_ = slice.begin;
  starts_.resize(slice.end - slice.begin + 1);
  std::uint32_t total = 0;
  for (std::size_t i = slice.begin; i < slice.end; ++i) {
    total += count(i);
    starts_[i - slice.begin + 1] = total;
  }
  vectors_.resize(std::max<std::size_t>(vectors_.size(), total));
  return std::span(vectors_).first(total);
}

void VectorBatch::clear(std::size_t worth_keeping) {
  ReservationBatch::clear(worth_keeping);
  alterations_.clear();
  vectors_.clear();
  starts_.clear();
  first_seeded_rands_.clear();
  if (std::max(vectors_.capacity(), starts_.capacity()) > worth_keeping) {
    vectors_.shrink_to_fit();
    starts_.shrink_to_fit();
    first_seeded_rands_.shrink_to_fit();
  }
}

}  // namespace quintet::auc
