// SHA-256's compression function (FIPS 180-4 6.2.2) on many hashes at once, which is several times
// faster than one by one.
#pragma once

#include <string_view>
#include <vector>

#include "milenage/types.hpp"

namespace quintet::auc {

using Sha256State = std::array<std::uint32_t, 8>;
using Sha256Block = Bytes<64>;

/// The initial hash value (FIPS 180-4 5.3.3).
constexpr Sha256State sha256_start{0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a,
                                   0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19};

/// One hash, and its next block.
struct Sha256Lane {
  Sha256State* state;
  const Sha256Block* block;
};

/// Compresses each lane's block into its state, on the kernels that are fastest for that many
/// lanes. No two lanes may share a state.
void compress(std::span<const Sha256Lane> lanes);
/// Does the same as `compress`, but one lane at a time through OpenSSL.
void compress_with_openssl(std::span<const Sha256Lane> lanes);

struct Sha256Kernel {
  std::string_view name;
  void (*compress)(std::span<const Sha256Lane> lanes);
  std::size_t width = 1;  ///< One pass computes this many lanes.
  /// A later kernel computes fewer lanes than this faster than one pass of this kernel does.
  std::size_t least_worthwhile = 1;
};

/// Returns the kernels that this CPU can run, in order of preference. The last is OpenSSL's.
std::vector<Sha256Kernel> usable_sha256_kernels();

}  // namespace quintet::auc
