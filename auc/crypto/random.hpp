// Random bytes from OpenSSL's generator. These functions throw std::runtime_error if it fails.
#pragma once

#include "milenage/types.hpp"

namespace quintet::auc {

/// Use this for values that will be public, such as RAND and nonces. Each thread draws a block of
/// bytes at a time, because one call to OpenSSL costs as much as generating 200 RANDs.
void fill_random(std::span<std::byte> out);

/// Use this for keys and tokens. It reads OpenSSL's private generator directly, so that no buffer
/// keeps a copy.
Secret<32> random_secret();

template <class T>
T random_value() {
  T value{};
  fill_random(std::as_writable_bytes(std::span(&value, 1)));
  return value;
}

}  // namespace quintet::auc
