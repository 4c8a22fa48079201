// Four keys in a register: VAES and AVX-512. simd.hpp describes each operation.
#include <immintrin.h>

#include "milenage/kernels/simd.hpp"

namespace quintet::milenage {
namespace {

// Selects the first `count` 64-bit words.
__mmask8 words(std::size_t count) {
  return static_cast<__mmask8>((1U << count) - 1);
}

struct Zmm {
  static constexpr std::size_t width = 4;
  __m512i v;

  static Zmm load(const void* from, std::size_t n) {
    return {_mm512_maskz_loadu_epi64(words(2 * n), from)};
  }
  static Zmm load_doubled(const void* from, std::size_t n) {
    const __m512i halves = _mm512_castsi256_si512(_mm256_maskz_loadu_epi64(words(n), from));
    return {_mm512_maskz_permutexvar_epi64(words(8), __m512i{0, 0, 1, 1, 2, 2, 3, 3}, halves)};
  }
  void store(void* to, std::size_t n) const { _mm512_mask_storeu_epi64(to, words(2 * n), v); }
  void store_right_halves(void* to, std::size_t n) const {
    _mm256_mask_storeu_epi64(to, words(n), __builtin_shufflevector(v, v, 1, 3, 5, 7));
  }
  static Zmm repeat(std::uint64_t left, std::uint64_t right) {
    const auto l = static_cast<long long>(left);
    const auto r = static_cast<long long>(right);
    return {__m512i{l, r, l, r, l, r, l, r}};
  }

  Zmm operator^(Zmm other) const { return {v ^ other.v}; }
  Zmm operator&(Zmm other) const { return {v & other.v}; }
  Zmm aesenc(Zmm key) const { return {_mm512_aesenc_epi128(v, key.v)}; }
  Zmm aesenclast(Zmm key) const { return {_mm512_aesenclast_epi128(v, key.v)}; }
  Zmm shuffle(Zmm order) const { return {_mm512_shuffle_epi8(v, order.v)}; }
  template <int Bits>
  Zmm rot() const {
    return {_mm512_alignr_epi8(v, v, Bits / 8)};
  }
  template <int Count>
  Zmm shift() const {
    return {_mm512_bslli_epi128(v, Count)};
  }
  static Zmm left_halves(Zmm a, Zmm b) { return {_mm512_maskz_unpacklo_epi64(words(8), a.v, b.v)}; }
};

using Algorithm = Simd<Zmm, 8>;

}  // namespace

constinit const Implementation vaes512{"vaes512", Algorithm::quintets, Algorithm::encrypt};

}  // namespace quintet::milenage
