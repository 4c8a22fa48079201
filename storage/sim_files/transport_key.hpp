#pragma once

#include "auc/aka/key.hpp"

namespace quintet::sims {

/// As pySim does it: AES-CBC with an IV of sixteen 0x23 bytes, and no padding. Nothing shows
/// whether `transport_key` is the right one.
auc::Key decrypt(const auc::Key& encrypted, const auc::Key& transport_key);

}  // namespace quintet::sims
