// From a quintet to a triplet: the conversions of TS 33.102 6.8.1.2, which TS 55.205 also uses.
#pragma once

#include "types.hpp"

namespace quintet::milenage {

/// Returns SRES, which is the xor of the 32-bit words of XRES after it is padded with zeros.
Sres c2(ByteView xres);

/// Returns Kc, which is the xor of the halves of CK and IK.
Kc c3(const Block& ck, const Block& ik);

}  // namespace quintet::milenage
