#pragma once

#include <bit>

#include <boost/endian/conversion.hpp>

#include "auc/aka/aka.hpp"
#include "auc/aka/reservation_batch.hpp"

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
  /// Does the same for a card with standard Milenage. It copies what it needs of `grant`.
  [[gnu::always_inline]] void add(const VectorRequest& request, const Grant& grant,
                                  std::uint32_t ind, std::span<Vector> vectors) {
    const Amf amf = amf_for(request, grant.amf);
    unsigned number = 0;
    for (Vector& vector : vectors) {
      const std::size_t lane = used_++;
      k_[lane].expose() = grant.k;
      opc_[lane].expose() = grant.opc;
      rand_[lane] = vector.rand;
      sqn_amf_[lane] = join(grant.sqn(++number, ind), amf);
      vector.response_bytes = grant.res_bytes;
      targets_[lane] = {&request, &vector};
      if (lane + 1 == lanes) {
        finish();
      }
    }
  }
  void finish();

 private:
  static constexpr std::size_t lanes = 64;
  template <class T>
  using Column = std::array<T, lanes>;

  struct Target {
    const VectorRequest* request;
    Vector* vector;
  };

  // Returns SQN || AMF. One store of the whole word is faster to read back than eight of its bytes.
  static milenage::SqnAmf join(Sqn sqn, Amf amf) {
    const std::uint64_t word = sqn << 16 | unsigned{amf[0]} << 8 | amf[1];
    return std::bit_cast<milenage::SqnAmf>(boost::endian::native_to_big(word));
  }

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
