#include "milenage/types.hpp"

#include <openssl/crypto.h>

namespace quintet {

bool equal_in_constant_time(ByteView left, ByteView right) {
  return left.size() == right.size() && CRYPTO_memcmp(left.data(), right.data(), left.size()) == 0;
}

Block milenage::rot(const Block& x, unsigned bits) {
  const unsigned bytes = bits / 8;
  const unsigned rest = bits % 8;
  Block rotated{};
  for (unsigned i = 0; i < 16; ++i) {
    const unsigned pair = x[(i + bytes) % 16] << 8 | x[(i + bytes + 1) % 16];
    rotated[i] = static_cast<std::uint8_t>(pair >> (8 - rest));
  }
  return rotated;
}

}  // namespace quintet
