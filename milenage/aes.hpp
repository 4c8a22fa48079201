// OpenSSL's AES-128, for the reference and the portable kernel. Internal.
#pragma once

#include <memory>

#include <openssl/types.h>

#include "milenage/types.hpp"

namespace quintet::milenage {

/// Throws std::runtime_error if OpenSSL fails.
class Aes {
 public:
  Aes();

  void set_key(const Key& key);
  void encrypt_in_place(std::span<Block> blocks);
  Block encrypt(Block block) {
    encrypt_in_place({&block, 1});
    return block;
  }

 private:
  std::unique_ptr<EVP_CIPHER_CTX, void (*)(EVP_CIPHER_CTX*)> context_;
};

}  // namespace quintet::milenage
