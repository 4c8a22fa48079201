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

}  // namespace quintet::auc
