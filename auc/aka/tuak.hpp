// TUAK (TS 35.231), with the sizes that AKA can carry unless others are asked for.
#pragma once

#include "auc/aka/key.hpp"

namespace quintet::auc {

class Tuak {
 public:
  /// The sizes of the outputs, in bytes. They are an input to the hash, so a short output is not a
  /// prefix of a long one.
  struct Sizes {
    std::size_t res = 8;  ///< 4, 8, 16 or 32
    std::size_t mac = 8;  ///< 8, 16 or 32
    std::size_t ck = 16;  ///< 16 or 32
    std::size_t ik = 16;  ///< 16 or 32
  };
  /// An output that is shorter than 32 bytes is followed by zeros.
  using Output = Bytes<32>;
  struct Outputs {
    Output res;
    Output ck;
    Output ik;
    milenage::Ak ak;
  };

  Tuak(Key k, Key topc, unsigned iterations, Sizes sizes)
      : k_(std::move(k)), topc_(std::move(topc)), iterations_(iterations), sizes_(sizes) {}

  static Key topc(const Key& k, const Key& top, unsigned iterations);

  Output f1(const Block& rand, const milenage::SqnAmf& sqn_amf) const;       ///< MAC-A
  Output f1_star(const Block& rand, const milenage::SqnAmf& sqn_amf) const;  ///< MAC-S
  Outputs f2345(const Block& rand) const;
  milenage::Ak f5_star(const Block& rand) const;

 private:
  using State = Secret<200>;
  State permute(std::size_t instance, const Block& rand, const milenage::SqnAmf& sqn_amf) const;

  Key k_;
  Key topc_;
  unsigned iterations_;
  Sizes sizes_;
};

}  // namespace quintet::auc
