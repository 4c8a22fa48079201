// Interleaves two hashes on the SHA extensions. A round waits for the one before it, so one hash
// alone would leave the SHA unit idle half of the time.
#ifdef __x86_64__

#include <utility>

#include <immintrin.h>

#include "auc/crypto/x86/kernels.hpp"

namespace quintet::auc::x86 {
namespace {

using FourWords [[gnu::vector_size(16)]] = std::uint32_t;

__m128i load(const void* from) {
  return _mm_loadu_si128(static_cast<const __m128i_u*>(from));
}

__m128i add(__m128i left, __m128i right) {
  return __m128i(FourWords(left) + FourWords(right));
}

// Keeps one hash in registers. The instructions need its variables packed as ABEF and CDGH, with A
// and C in the highest words.
class Rounds {
 public:
  explicit Rounds(const Sha256Lane& lane) : lane_(lane) {
    const __m128i badc = _mm_shuffle_epi32(load(lane.state->data()), swap_pairs);
    const __m128i fehg = _mm_shuffle_epi32(load(lane.state->data() + 4), swap_pairs);
    abef_ = _mm_unpacklo_epi64(fehg, badc);
    cdgh_ = _mm_unpackhi_epi64(fehg, badc);
  }

  // Runs rounds t to t + 3.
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

}  // namespace

// A third hash would not fit into the 16 registers.
[[gnu::target("sha,ssse3")]] void with_sha_extensions(std::span<const Sha256Lane> lanes) {
  for (; lanes.size() >= 2; lanes = lanes.subspan(2)) {
    interleave(Rounds(lanes[0]), Rounds(lanes[1]));
  }
  if (!lanes.empty()) {
    interleave(Rounds(lanes[0]));
  }
}

}  // namespace quintet::auc::x86

#endif
