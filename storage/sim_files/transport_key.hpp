#pragma once

#include "auc/aka/key.hpp"

namespace quintet::sims {

/// Decrypts a key as pySim does, with AES-CBC, an IV of sixteen 0x23 bytes and no padding. A wrong
/// `transport_key` cannot be detected.
auc::Key decrypt(const auc::Key& encrypted, const auc::Key& transport_key);

}  // namespace quintet::sims
