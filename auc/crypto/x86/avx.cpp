// Computes eight hashes at once, for a CPU without the SHA extensions. A register holds the same
// word of each hash. The code is compiled for both AVX2 and AVX-512, because AVX-512 has
// instructions that rotate, and that combine three values at once.
#ifdef __x86_64__

#include <cstring>

#include <immintrin.h>

#include "auc/crypto/x86/kernels.hpp"

namespace quintet::auc::x86 {
namespace {

constexpr std::size_t width = 8;
using Words [[gnu::vector_size(4 * width)]] = std::uint32_t;
using Square = std::array<Words, width>;

[[gnu::target("avx2"), gnu::always_inline]] inline Words rotr(Words x, int n) {
  return x >> n | x << (32 - n);
}

[[gnu::target("avx2"), gnu::always_inline]] inline Words load_big_endian(const void* from) {
  const __m128i order = _mm_setr_epi8(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
  return Words(_mm256_shuffle_epi8(_mm256_loadu_si256(static_cast<const __m256i_u*>(from)),
                                   _mm256_broadcastsi128_si256(order)));
}

// Two passes of interleaving transpose each quarter, and then two quarters change places.
[[gnu::target("avx2"), gnu::always_inline]] inline void transpose(Square& rows) {
  for (int pass = 0; pass < 2; ++pass) {
    const Square old = rows;
    for (std::size_t i = 0; i < width / 2; ++i) {
      const std::size_t from = i / 2 * 4 + i % 2;
      rows[2 * i] = __builtin_shufflevector(old[from], old[from + 2], 0, 8, 1, 9, 4, 12, 5, 13);
      rows[2 * i + 1] =
          __builtin_shufflevector(old[from], old[from + 2], 2, 10, 3, 11, 6, 14, 7, 15);
    }
  }
  const Square old = rows;
  for (std::size_t i = 0; i < width / 2; ++i) {
    rows[i] = __builtin_shufflevector(old[i], old[i + 4], 0, 1, 2, 3, 8, 9, 10, 11);
    rows[i + 4] = __builtin_shufflevector(old[i], old[i + 4], 4, 5, 6, 7, 12, 13, 14, 15);
  }
}

// Runs steps 1 and 3 of FIPS 180-4 6.2.2. `schedule` holds the last 16 words of the message
// schedule, which start as the block itself.
[[gnu::target("avx2"), gnu::always_inline]] inline void run_rounds(
    Square& variables, std::array<Square, 2>& schedule) {
  const auto w = [&](std::size_t t) -> Words& { return schedule[t / width % 2][t % width]; };
#pragma GCC unroll 64
  for (std::size_t t = 0; t < k.size(); ++t) {
    if (t >= 16) {
      const Words sigma0 = rotr(w(t - 15), 7) ^ rotr(w(t - 15), 18) ^ w(t - 15) >> 3;
      const Words sigma1 = rotr(w(t - 2), 17) ^ rotr(w(t - 2), 19) ^ w(t - 2) >> 10;
      w(t) = sigma1 + w(t - 7) + sigma0 + w(t - 16);
    }
    const auto [a, b, c, d, e, f, g, h] = variables;
    const Words ch = (e & f) ^ (~e & g);
    const Words maj = (a & b) ^ (a & c) ^ (b & c);
    const Words t1 = h + (rotr(e, 6) ^ rotr(e, 11) ^ rotr(e, 25)) + ch + k[t] + w(t);
    const Words t2 = (rotr(a, 2) ^ rotr(a, 13) ^ rotr(a, 22)) + maj;
    variables = {t1 + t2, a, b, c, d + t1, e, f, g};
  }
}

[[gnu::target("avx2"), gnu::always_inline]] inline void in_eights(
    std::span<const Sha256Lane> lanes) {
  std::array<Square, 2> schedule;
  // OpenSSL computes one or two hashes faster than a pass over eight lanes does.
  while (lanes.size() > 2) {
    const std::size_t count = std::min(width, lanes.size());
    Square states;
    for (std::size_t i = 0; i < width; ++i) {
      const Sha256Lane& lane = lanes[std::min(i, count - 1)];
      std::memcpy(&states[i], lane.state, sizeof(Words));
      schedule[0][i] = load_big_endian(lane.block->data());
      schedule[1][i] = load_big_endian(lane.block->data() + sizeof(Words));
    }
    Square variables = states;
    transpose(variables);
    transpose(schedule[0]);
    transpose(schedule[1]);
    run_rounds(variables, schedule);
    transpose(variables);
    for (std::size_t i = 0; i < count; ++i) {
      states[i] += variables[i];
      std::memcpy(lanes[i].state, &states[i], sizeof(Words));
    }
    lanes = lanes.subspan(count);
  }
  wipe(&schedule, sizeof schedule);
  compress_with_openssl(lanes);
}

}  // namespace

[[gnu::target("avx512vl")]] void with_avx512(std::span<const Sha256Lane> lanes) {
  in_eights(lanes);
}

[[gnu::target("avx2")]] void with_avx2(std::span<const Sha256Lane> lanes) {
  in_eights(lanes);
}

}  // namespace quintet::auc::x86

#endif
