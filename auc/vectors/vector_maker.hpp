#pragma once

#include "auc/aka/sqn_reservation.hpp"

namespace quintet::auc {

/// Computes vectors from granted SQN reservations. It collects the work of many subscribers, so
/// that a batch fills the kernel's SIMD lanes. A card that does not use standard Milenage is
/// computed separately, one vector at a time. This class does no I/O, and the caller supplies RAND,
/// so every result can be reproduced.
class VectorMaker {
 public:
  explicit VectorMaker(milenage::Kernel kernel) : kernel_(kernel) {}

  /// Completes each of `vectors`, whose `rand` is set, by the time `finish` returns. All three
  /// arguments must live until then.
  void add(const VectorRequest& request, const SqnReservation& reservation,
           std::span<Vector> vectors);
  void finish();

 private:
  static constexpr std::size_t lanes = 64;
  template <class T>
  using Column = std::array<T, lanes>;

  struct Target {
    const VectorRequest* request;
    Vector* vector;
  };

  alignas(64) Column<milenage::Key> k_;
  Column<milenage::Key> opc_;
  Column<Block> rand_;
  Column<milenage::SqnAmf> sqn_amf_;
  Column<Block> autn_;
  Column<milenage::Res> res_;
  Column<Block> ck_;
  Column<Block> ik_;
  Column<Target> targets_;
  std::size_t used_ = 0;
  milenage::Kernel kernel_;
};

}  // namespace quintet::auc
