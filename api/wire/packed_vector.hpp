// One record of the answer to POST /v1/vectors/packed. The server writes it, and the load tool
// reads it.
#pragma once

#include "milenage/types.hpp"

namespace quintet::wire {

struct PackedVector {
  Bytes<2> status;  ///< It is big-endian. Unless it is 200, the rest is zero.
  std::uint8_t response_bytes;
  Bytes<5> zeros;
  Block rand;
  Block autn;
  Block response;
  Bytes<32> keys;
};
static_assert(sizeof(PackedVector) == 88);

}  // namespace quintet::wire
