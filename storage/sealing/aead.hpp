#pragma once

#include <memory>
#include <optional>
#include <string>

#include <openssl/types.h>

#include "milenage/types.hpp"

namespace quintet::storage {

/// AES-256-GCM. A sealed value is a random 96-bit nonce, the ciphertext and a 128-bit tag.
/// Not thread-safe.
class Aead {
 public:
  explicit Aead(const Secret<32>& key);

  std::string seal(ByteView plaintext, std::string_view associated_data);

  /// The front of `buffer`, holding the plaintext. Nothing if the value or the data is not what was
  /// sealed under this key.
  std::optional<ByteView> open(std::string_view sealed, std::string_view associated_data,
                               std::span<std::uint8_t> buffer);

 private:
  void begin(ByteView nonce, bool encrypt, std::string_view associated_data);

  std::unique_ptr<EVP_CIPHER_CTX, void (*)(EVP_CIPHER_CTX*)> context_;
};

}  // namespace quintet::storage
