#include "auc/crypto/sha256.hpp"

namespace quintet::auc {

Sha256::Sha256() {
  SHA256_Init(&context_);
}

Sha256& Sha256::update(ByteView bytes) {
  SHA256_Update(&context_, bytes.data(), bytes.size());
  return *this;
}

Bytes<32> Sha256::finish() {
  Bytes<32> digest;
  SHA256_Final(digest.data(), &context_);
  return digest;
}

Bytes<32> hmac_sha256(const Secret<32>& key, ByteView message) {
  const auto hash_after_key = [&](std::uint8_t pad, ByteView bytes) {
    Secret<64> block;
    std::ranges::copy(key.expose(), block.expose().begin());
    for (std::uint8_t& byte : block.expose()) {
      byte ^= pad;
    }
    return Sha256().update(block.expose()).update(bytes).finish();
  };
  return hash_after_key(0x5c, hash_after_key(0x36, message));
}

}  // namespace quintet::auc
