// The SHA256_* functions are deprecated, but their EVP successors allocate and take locks, and
// every request has its token hashed.
#define OPENSSL_SUPPRESS_DEPRECATED

#include "auc/sha256.hpp"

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
