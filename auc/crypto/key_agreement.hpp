// Elliptic-curve Diffie-Hellman on OpenSSL, for the two curves of ECIES.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "milenage/types.hpp"

namespace quintet::auc {

/// One private key. Thread-safe. Its methods throw std::runtime_error if OpenSSL fails.
class KeyAgreement {
 public:
  static std::unique_ptr<KeyAgreement> x25519(const Secret<32>& private_key);
  /// The key must pass `is_p256_key`.
  static std::unique_ptr<KeyAgreement> p256(const Secret<32>& private_key);
  /// Whether the number is above zero and below the order of the curve.
  static bool is_p256_key(const Secret<32>& private_key);

  virtual ~KeyAgreement() = default;

  /// A point of P-256 is compressed.
  virtual std::string public_key() const = 0;
  /// Returns the shared secret, or nothing if `peer` is no valid public key on the curve.
  virtual std::optional<Secret<32>> agree(ByteView peer) const = 0;
};

}  // namespace quintet::auc
