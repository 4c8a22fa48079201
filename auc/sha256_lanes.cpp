#define OPENSSL_SUPPRESS_DEPRECATED  // EVP has no call for one block

#include "auc/sha256_lanes.hpp"

#include <utility>

#include <openssl/sha.h>

#ifdef __x86_64__
#include <cpuid.h>
#include <immintrin.h>
#endif

namespace quintet::auc {

#ifdef __x86_64__
namespace {

// FIPS 180-4 4.2.2
constexpr std::array<std::uint32_t, 64> k{
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2};

using Words [[gnu::vector_size(16)]] = std::uint32_t;

__m128i load(const void* from) {
  return _mm_loadu_si128(static_cast<const __m128i_u*>(from));
}

__m128i add(__m128i left, __m128i right) {
  return __m128i(Words(left) + Words(right));
}

// One hash in registers. The instructions want its variables as ABEF and CDGH, A and C highest.
class Rounds {
 public:
  explicit Rounds(const Sha256Lane& lane) : lane_(lane) {
    const __m128i badc = _mm_shuffle_epi32(load(lane.state->data()), swap_pairs);
    const __m128i fehg = _mm_shuffle_epi32(load(lane.state->data() + 4), swap_pairs);
    abef_ = _mm_unpacklo_epi64(fehg, badc);
    cdgh_ = _mm_unpackhi_epi64(fehg, badc);
  }

  // Rounds t to t + 3.
  [[gnu::target("sha,ssse3"), gnu::always_inline]] void run_four(std::size_t t) {
    const __m128i big_endian = _mm_setr_epi8(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
    const __m128i w =
        t < 16 ? _mm_shuffle_epi8(load(lane_.block->data() + 4 * t), big_endian)
               : _mm_sha256msg2_epu32(
                     add(_mm_sha256msg1_epu32(w16_, w12_), _mm_alignr_epi8(w4_, w8_, 4)), w4_);
    w16_ = std::exchange(w12_, std::exchange(w8_, std::exchange(w4_, w)));
    const __m128i wk = add(w, load(&k[t]));
    // Two rounds turn the old ABEF into the new CDGH, so the registers swap roles and swap back.
    cdgh_ = _mm_sha256rnds2_epu32(cdgh_, abef_, wk);
    abef_ = _mm_sha256rnds2_epu32(abef_, cdgh_, _mm_unpackhi_epi64(wk, wk));
  }

  void add_to_state() const {
    const auto add_to = [](void* words, __m128i swapped) {
      _mm_storeu_si128(static_cast<__m128i_u*>(words),
                       add(load(words), _mm_shuffle_epi32(swapped, swap_pairs)));
    };
    add_to(lane_.state->data(), _mm_unpackhi_epi64(abef_, cdgh_));
    add_to(lane_.state->data() + 4, _mm_unpacklo_epi64(abef_, cdgh_));
  }

 private:
  static constexpr int swap_pairs = _MM_SHUFFLE(2, 3, 0, 1);

  Sha256Lane lane_;
  __m128i abef_;
  __m128i cdgh_;
  // The schedule's last 16 words: w16_ starts at W[t - 16].
  __m128i w16_{};
  __m128i w12_{};
  __m128i w8_{};
  __m128i w4_{};
};

template <class... Each>
[[gnu::target("sha,ssse3"), gnu::always_inline]] inline void interleave(Each... hashes) {
#pragma GCC unroll 16
  for (std::size_t t = 0; t < k.size(); t += 4) {
    (hashes.run_four(t), ...);
  }
  (hashes.add_to_state(), ...);
}

// A third hash would not fit into the 16 registers.
[[gnu::target("sha,ssse3")]] void compress_in_pairs(std::span<const Sha256Lane> lanes) {
  for (; lanes.size() >= 2; lanes = lanes.subspan(2)) {
    interleave(Rounds(lanes[0]), Rounds(lanes[1]));
  }
  if (!lanes.empty()) {
    interleave(Rounds(lanes[0]));
  }
}

// Clang 14's builtin does not know them.
bool has_sha_extensions() {
  unsigned ebx = 0;
  unsigned unused = 0;
  __get_cpuid_count(7, 0, &unused, &ebx, &unused, &unused);
  return (ebx & bit_SHA) != 0 && __builtin_cpu_supports("ssse3");
}

}  // namespace
#endif

void compress(std::span<const Sha256Lane> lanes) {
#ifdef __x86_64__
  if (static const bool is_usable = has_sha_extensions(); is_usable) {
    return compress_in_pairs(lanes);
  }
#endif
  compress_plainly(lanes);
}

void compress_plainly(std::span<const Sha256Lane> lanes) {
  SHA256_CTX context{};
  for (const Sha256Lane& lane : lanes) {
    std::ranges::copy(*lane.state, context.h);
    SHA256_Transform(&context, lane.block->data());
    std::ranges::copy(context.h, lane.state->begin());
  }
  wipe(&context, sizeof context);
}

}  // namespace quintet::auc
