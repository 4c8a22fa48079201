// Two keys in a register: VAES and AVX2. simd.hpp describes each operation.
#include <immintrin.h>

#include "milenage/kernels/simd.hpp"

namespace quintet::milenage {
namespace {

struct Ymm {
  static constexpr std::size_t width = 2;
  __m256i v;

  static Ymm load(const void* from, std::size_t n) {
    return {n == 2 ? _mm256_loadu_si256(static_cast<const __m256i_u*>(from))
                   : _mm256_zextsi128_si256(_mm_loadu_si128(static_cast<const __m128i_u*>(from)))};
  }
  static Ymm load_doubled(const void* from, std::size_t n) {
    const __m128i halves =
        n == 2 ? _mm_loadu_si128(static_cast<const __m128i_u*>(from)) : _mm_loadu_si64(from);
    return {_mm256_permute4x64_epi64(_mm256_zextsi128_si256(halves), _MM_SHUFFLE(1, 1, 0, 0))};
  }
  void store(void* to, std::size_t n) const {
    if (n == 2) {
      _mm256_storeu_si256(static_cast<__m256i_u*>(to), v);
    } else {
      _mm_storeu_si128(static_cast<__m128i_u*>(to), _mm256_castsi256_si128(v));
    }
  }
  void store_right_halves(void* to, std::size_t n) const {
    const __m256i halves = _mm256_permute4x64_epi64(v, _MM_SHUFFLE(0, 0, 3, 1));
    if (n == 2) {
      _mm_storeu_si128(static_cast<__m128i_u*>(to), _mm256_castsi256_si128(halves));
    } else {
      _mm_storeu_si64(to, _mm256_castsi256_si128(halves));
    }
  }
  static Ymm repeat(std::uint64_t left, std::uint64_t right) {
    const auto l = static_cast<long long>(left);
    const auto r = static_cast<long long>(right);
    return {_mm256_setr_epi64x(l, r, l, r)};
  }

  Ymm operator^(Ymm other) const { return {v ^ other.v}; }
  Ymm operator&(Ymm other) const { return {v & other.v}; }
  Ymm aesenc(Ymm key) const { return {_mm256_aesenc_epi128(v, key.v)}; }
  Ymm aesenclast(Ymm key) const { return {_mm256_aesenclast_epi128(v, key.v)}; }
  Ymm shuffle(Ymm order) const { return {_mm256_shuffle_epi8(v, order.v)}; }
  template <int Bits>
  Ymm rot() const {
    return {_mm256_alignr_epi8(v, v, Bits / 8)};
  }
  template <int Count>
  Ymm shift() const {
    return {_mm256_bslli_epi128(v, Count)};
  }
  static Ymm left_halves(Ymm a, Ymm b) { return {_mm256_unpacklo_epi64(a.v, b.v)}; }
};

using Algorithm = Simd<Ymm, 8>;

}  // namespace

constinit const Implementation vaes256{"vaes256", Algorithm::quintets, Algorithm::encrypt};

}  // namespace quintet::milenage
