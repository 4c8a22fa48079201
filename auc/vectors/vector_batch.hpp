#pragma once

#include <map>
#include <vector>

#include "auc/aka/sqn_reservation.hpp"
#include "auc/emulator/rule.hpp"

namespace quintet::auc {

/// The items of a batch from `begin` up to `end`.
struct Slice {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// Holds requests for vectors and, once they are issued, their outcomes. Each request succeeds or
/// fails independently of the others.
class VectorBatch {
 public:
  void reserve(std::size_t size);
  void add(VectorRequest request) { add() = std::move(request); }
  /// Adds a blank request, which the caller must fill in before it adds the next one.
  VectorRequest& add();
  /// Refuses the last request, which its interface could not decode. The request keeps its position
  /// in the batch and its IMSI.
  void refuse_last(Error error);
  /// Lets a rule alter the vectors of request `i`.
  void alter(std::size_t i, RulePointer rule) { alterations_.emplace(i, std::move(rule)); }
  /// Wipes the keys and vectors, and keeps only a little memory for the next use.
  void clear();

  std::size_t size() const { return items_.size(); }
  /// How many vectors the batch holds now. One that is issued in slices holds those of one slice.
  std::size_t vector_count() const { return vectors_.size(); }
  const VectorRequest& request(std::size_t i) const { return items_[i].request; }
  const SqnReservation& reservation(std::size_t i) const { return reservations_[i]; }
  const std::optional<Error>& error(std::size_t i) const { return reservations_[i].error; }
  std::span<const Vector> vectors(std::size_t i) const { return items_[i].vectors; }

 private:
  friend class VectorService;
  struct Item {
    VectorRequest request;
    std::span<Vector> vectors;
    std::uint64_t first_seeded_rand = 0;
  };

  std::vector<Item> items_;
  std::vector<SqnReservation> reservations_;
  std::vector<Vector> vectors_;
  std::map<std::size_t, RulePointer> alterations_;
};

}  // namespace quintet::auc
