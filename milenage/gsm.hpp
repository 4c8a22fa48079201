// From a quintet to a triplet: the conversions of TS 33.102 6.8.1.2, which TS 55.205 also uses.
#pragma once

#include "types.hpp"

namespace quintet::milenage {

/// SRES: the xor of the 32-bit words of XRES, which is padded with zeros.
Sres c2(ByteView xres);

/// Kc: the xor of the halves of CK and IK.
Kc c3(const Block& ck, const Block& ik);

}  // namespace quintet::milenage
