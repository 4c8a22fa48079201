// One key in a register: AES-NI and SSSE3. simd.hpp describes each operation.
#include <immintrin.h>

#include "milenage/kernels/simd.hpp"

namespace quintet::milenage {
namespace {

struct Xmm {
  static constexpr std::size_t width = 1;
  __m128i v;

  static Xmm load(const void* from, std::size_t /*n*/) {
    return {_mm_loadu_si128(static_cast<const __m128i_u*>(from))};
  }
  static Xmm load_doubled(const void* from, std::size_t /*n*/) {
    const Xmm half{_mm_loadu_si64(from)};
    return left_halves(half, half);
  }
  void store(void* to, std::size_t /*n*/) const {
    _mm_storeu_si128(static_cast<__m128i_u*>(to), v);
  }
  void store_right_halves(void* to, std::size_t /*n*/) const {
    _mm_storeu_si64(to, _mm_unpackhi_epi64(v, v));
  }
  static Xmm repeat(std::uint64_t left, std::uint64_t right) {
    return {_mm_set_epi64x(static_cast<long long>(right), static_cast<long long>(left))};
  }

  Xmm operator^(Xmm other) const { return {v ^ other.v}; }
  Xmm operator&(Xmm other) const { return {v & other.v}; }
  Xmm aesenc(Xmm key) const { return {_mm_aesenc_si128(v, key.v)}; }
  Xmm aesenclast(Xmm key) const { return {_mm_aesenclast_si128(v, key.v)}; }
  Xmm shuffle(Xmm order) const { return {_mm_shuffle_epi8(v, order.v)}; }
  template <int Bits>
  Xmm rot() const {
    return {_mm_alignr_epi8(v, v, Bits / 8)};
  }
  template <int Count>
  Xmm shift() const {
    return {_mm_slli_si128(v, Count)};
  }
  static Xmm left_halves(Xmm a, Xmm b) { return {_mm_unpacklo_epi64(a.v, b.v)}; }
};

using Algorithm = Simd<Xmm, 6>;  // Eight ways are slower than six on Ice Lake.

}  // namespace

constinit const Implementation aesni{"aesni", Algorithm::quintets, Algorithm::encrypt};

}  // namespace quintet::milenage
