#pragma once

#include <cstdint>
#include <span>

#include <openssl/ec.h>

namespace quintet::auc {

/// Reads a compressed point of `group`, which must be P-256 (SEC 1 2.3.4). It returns false unless
/// that is on the curve.
bool decompress_p256(const EC_GROUP* group, std::span<const std::uint8_t, 33> bytes,
                     EC_POINT* point, BN_CTX* scratch);

}  // namespace quintet::auc
