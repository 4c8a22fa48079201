#pragma once

#include <vector>

#include "auc/aka/sqn_reservation.hpp"

namespace quintet::auc {

/// The items of a batch from `begin` up to `end`.
struct Slice {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// Requests, and once issued their outcomes. Each succeeds or fails alone.
class VectorBatch {
 public:
  void reserve(std::size_t size);
  void add(VectorRequest request) { add() = std::move(request); }
  /// One to be filled in where it lies, before the next is added.
  VectorRequest& add();
  /// For a request that its interface could not decode. It keeps its place and its IMSI.
  void refuse_last(Error error);
  /// Wipes the keys and vectors, and keeps only a little memory for the next use.
  void clear();

  std::size_t size() const { return items_.size(); }
  const VectorRequest& request(std::size_t i) const { return items_[i].request; }
  const SqnReservation& reservation(std::size_t i) const { return reservations_[i]; }
  const std::optional<Error>& error(std::size_t i) const { return reservations_[i].error; }
  std::span<const Vector> vectors(std::size_t i) const { return items_[i].vectors; }

 private:
  friend class VectorService;
  struct Item {
    VectorRequest request;
    std::span<Vector> vectors;
  };

  std::vector<Item> items_;
  std::vector<SqnReservation> reservations_;
  std::vector<Vector> vectors_;
};

}  // namespace quintet::auc
