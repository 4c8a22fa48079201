
#include "auc/crypto/sha256_lanes.hpp"

#include <openssl/sha.h>

#ifdef __x86_64__
#include <cpuid.h>

#include "auc/crypto/x86/kernels.hpp"
#endif

namespace quintet::auc {

std::vector<Sha256Kernel> usable_sha256_kernels() {
  std::vector<Sha256Kernel> kernels;
#ifdef __x86_64__
  // Clang 14's builtin does not know the SHA extensions.
  unsigned ebx = 0;
  unsigned unused = 0;
  __get_cpuid_count(7, 0, &unused, &ebx, &unused, &unused);
  if ((ebx & bit_SHA) != 0 && __builtin_cpu_supports("ssse3")) {
    kernels.push_back({"sha_ni", x86::with_sha_extensions});
  }
  if (__builtin_cpu_supports("avx512vl")) {
    kernels.push_back({"avx512vl", x86::with_avx512});
  }
  if (__builtin_cpu_supports("avx2")) {
    kernels.push_back({"avx2", x86::with_avx2});
  }
#endif
  kernels.push_back({"openssl", compress_with_openssl});
  return kernels;
}

void compress(std::span<const Sha256Lane> lanes) {
  static const Sha256Kernel kernel = usable_sha256_kernels().front();
  kernel.compress(lanes);
}

void compress_with_openssl(std::span<const Sha256Lane> lanes) {
  SHA256_CTX context{};
  for (const Sha256Lane& lane : lanes) {
    std::ranges::copy(*lane.state, context.h);
    SHA256_Transform(&context, lane.block->data());
    std::ranges::copy(context.h, lane.state->begin());
  }
  wipe(&context, sizeof context);
}

}  // namespace quintet::auc
