#pragma once

#include "auc/claim.hpp"

namespace quintet::auc {

/// Computes vectors from granted claims. It gathers them across subscribers, so that a batch fills
/// the kernel's lanes. It does no I/O, and RAND is the caller's, so every result can be reproduced.
class VectorMaker {
 public:
  explicit VectorMaker(milenage::Kernel kernel) : kernel_(kernel) {}

  /// Completes each of `vectors`, whose `rand` is set, by the time `finish` returns. All three
  /// arguments must live until then.
  void add(const VectorRequest& request, const Claim& claim, std::span<Vector> vectors);
  void finish();

 private:
  static constexpr std::size_t lanes = 64;
  template <class T>
  using Column = std::array<T, lanes>;

  struct Order {
    const VectorRequest* request;
    Vector* vector;
    std::uint8_t res_bytes;
  };

  void derive(std::size_t lane);

  alignas(64) Column<Key> k_;
  Column<Key> opc_;
  Column<Block> rand_;
  Column<milenage::SqnAmf> sqn_amf_;
  Column<Block> autn_;
  Column<milenage::Res> res_;
  Column<Block> ck_;
  Column<Block> ik_;
  Column<Order> orders_;
  std::size_t used_ = 0;
  const milenage::Constants* constants_ = nullptr;
  milenage::Kernel kernel_;
};

/// The response and the keys that go with a known RAND. They do not depend on SQN, so there is no
/// AUTN. `type` is umts or gsm.
Vector recompute(const Credentials& credentials, VectorType type, const Block& rand,
                 milenage::Kernel kernel);

}  // namespace quintet::auc
