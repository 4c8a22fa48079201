#pragma once

#include <map>

#include "auc/aka/reservation_batch.hpp"
#include "auc/emulator/rule.hpp"

namespace quintet::auc {

/// The items of a batch from `begin` up to `end`.
struct Slice {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// Holds requests for vectors and, once they are issued, their vectors. A batch that is issued in
/// slices holds the vectors of one slice at a time.
class VectorBatch : public ReservationBatch {
 public:
  /// Lets a rule alter the vectors of request `i`.
  void alter(std::size_t i, RulePointer rule) { alterations_.emplace(i, std::move(rule)); }
  /// Does the same as ReservationBatch::clear, and wipes the vectors too.
  void clear(std::size_t worth_keeping = 16);

  /// How many vectors request `i` gets.
  unsigned count(std::size_t i) const { return error(i) ? 0 : pattern(i).count; }
  std::size_t vector_count() const { return starts_.empty() ? 0 : starts_.back(); }
  std::span<const Vector> vectors(std::size_t i) const {
    return {vectors_.data() + starts_[i - first_], vectors_.data() + starts_[i - first_ + 1]};
  }

 private:
  friend class VectorService;

  /// Gives each request of the slice the room for its vectors, and returns all of that room.
  std::span<Vector> lay_out(Slice slice);
  std::span<Vector> room(std::size_t i) {
    return {vectors_.data() + starts_[i - first_], vectors_.data() + starts_[i - first_ + 1]};
  }

  std::vector<Vector> vectors_;
  // Request `first_ + n` has the vectors from `starts_[n]` up to `starts_[n + 1]`.
  std::size_t first_ = 0;
  std::vector<std::uint32_t> starts_;
  std::map<std::size_t, RulePointer> alterations_;
  std::vector<std::uint64_t> first_seeded_rands_;  // It is empty unless the server has a seed.
};

}  // namespace quintet::auc
