#pragma once

#include <memory>
#include <optional>
#include <string>

#include <openssl/types.h>

#include "milenage/types.hpp"

namespace quintet::storage {

/// Encrypts and authenticates ("seals") values with AES-256-GCM. A sealed value is a random 96-bit
/// nonce, the ciphertext and a 128-bit tag. This class is not thread-safe.
class Aead {
 public:
  explicit Aead(const Secret<32>& key);

  std::string seal(ByteView plaintext, std::string_view associated_data);

  /// Decrypts into `buffer`, and returns the part of it that holds the plaintext. It returns
  /// nullopt if `buffer` is too small, or if `sealed` or `associated_data` is not what this key
  /// sealed.
  std::optional<ByteView> open(std::string_view sealed, std::string_view associated_data,
                               std::span<std::uint8_t> buffer);

 private:
  void begin(ByteView nonce, bool encrypt, std::string_view associated_data);

  std::unique_ptr<EVP_CIPHER_CTX, void (*)(EVP_CIPHER_CTX*)> context_;
};

}  // namespace quintet::storage
