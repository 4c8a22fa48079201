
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
  // A block takes 20 ns on the SHA extensions. In sixteen lanes it takes 23 ns on Zen 4, and 14 ns
  // on Zen 5. Only Zen 5 has VP2INTERSECT, so that flag tells the two apart.
  const bool has_sixteen = __builtin_cpu_supports("avx512bw");
  const bool prefers_sixteen = has_sixteen && __builtin_cpu_supports("avx512vp2intersect");
  if (prefers_sixteen) {
    kernels.push_back({"avx512bw", x86::sixteen_on_avx512, 16, 13});
  }
  if ((ebx & bit_SHA) != 0 && __builtin_cpu_supports("ssse3")) {
    kernels.push_back({"sha_ni", x86::with_sha_extensions});
  }
  if (has_sixteen && !prefers_sixteen) {
    kernels.push_back({"avx512bw", x86::sixteen_on_avx512, 16, 9});
  }
  if (__builtin_cpu_supports("avx512vl")) {
    kernels.push_back({"avx512vl", x86::eight_on_avx512, 8, 3});
  }
  if (__builtin_cpu_supports("avx2")) {
    kernels.push_back({"avx2", x86::eight_on_avx2, 8, 3});
  }
#endif
  kernels.push_back({"openssl", compress_with_openssl});
  return kernels;
}

void compress(std::span<const Sha256Lane> lanes) {
  static const std::vector<Sha256Kernel> kernels = usable_sha256_kernels();
  for (const Sha256Kernel& kernel : kernels) {
    const std::size_t last_pass = lanes.size() % kernel.width;
    const std::size_t left = last_pass < kernel.least_worthwhile ? last_pass : 0;
    if (left < lanes.size()) {
      kernel.compress(lanes.first(lanes.size() - left));
      lanes = lanes.last(left);
    }
    if (lanes.empty()) {
      return;
    }
  }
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
