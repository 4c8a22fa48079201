// OpenSSL's generator. Both functions throw std::runtime_error if it fails.
#pragma once

#include "milenage/types.hpp"

namespace quintet::auc {

/// For values that will be public, such as RAND and nonces. Each thread draws in blocks, because a
/// call to OpenSSL costs as much as 200 RANDs.
void fill_random(std::span<std::byte> out);

/// For keys and tokens: straight from the private generator, so that no block keeps a copy.
Secret<32> random_secret();

template <class T>
T random_value() {
  T value{};
  fill_random(std::as_writable_bytes(std::span(&value, 1)));
  return value;
}

}  // namespace quintet::auc
