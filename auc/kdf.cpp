#include "auc/kdf.hpp"

namespace quintet::auc {

Kdf::Kdf(const Block& ck, const Block& ik) {
  const Secret<64> key(concat(concat(ck, ik), Bytes<32>{}));
  const auto padded = [&](std::uint8_t pad) {
    Secret<64> block = key;
    for (std::uint8_t& byte : block.expose()) {
      byte ^= pad;
    }
    return block;
  };
  inner_.update(padded(0x36).expose());
  outer_.update(padded(0x5c).expose());
}

// HMAC-SHA-256(key, FC || P0 || L0 || P1 || L1 ...)
Bytes<32> Kdf::derive(std::uint8_t fc, std::initializer_list<ByteView> parameters) const {
  Sha256 inner = inner_;
  inner.update(Bytes<1>{fc});
  for (const ByteView parameter : parameters) {
    const Bytes<2> length{static_cast<std::uint8_t>(parameter.size() >> 8),
                          static_cast<std::uint8_t>(parameter.size())};
    inner.update(parameter).update(length);
  }
  return Sha256(outer_).update(inner.finish()).finish();
}

}  // namespace quintet::auc
