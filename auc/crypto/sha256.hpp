#pragma once

#include <openssl/sha.h>

#include "milenage/types.hpp"

namespace quintet::auc {

/// A hash in progress.
class Sha256 {
 public:
  Sha256();
  Sha256(const Sha256&) = delete;
  Sha256& operator=(const Sha256&) = delete;
  ~Sha256() { wipe(&context_, sizeof context_); }

  Sha256& update(ByteView bytes);
  Bytes<32> finish();

 private:
  SHA256_CTX context_;
};

/// Computes HMAC (RFC 2104). OpenSSL's own function spends most of its time in look-ups.
Bytes<32> hmac_sha256(const Secret<32>& key, ByteView message);

}  // namespace quintet::auc
