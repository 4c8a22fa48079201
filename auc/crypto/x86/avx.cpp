// Computes eight or sixteen hashes at once. A register holds the same word of each hash. The code
// uses the compiler's own vector types, and is compiled once for each set of instructions. AVX-512
// also helps at eight, because it can rotate, and can combine three values at once.
#ifdef __x86_64__

#include <cstring>
#include <utility>

#include "auc/crypto/x86/kernels.hpp"

namespace quintet::auc::x86 {
namespace {

using Eight [[gnu::vector_size(32)]] = std::uint32_t;

// A bare vector cannot be passed to or from a function that is compiled for narrower registers.
template <std::size_t Width>
struct Words {
  using Vector [[gnu::vector_size(4 * Width)]] = std::uint32_t;
  using Octets [[gnu::vector_size(4 * Width)]] = std::uint8_t;
  Vector v;

  [[gnu::always_inline]] Words operator+(const Words& other) const { return {v + other.v}; }
  [[gnu::always_inline]] Words operator+(std::uint32_t each) const { return {v + each}; }
  [[gnu::always_inline]] Words operator^(const Words& other) const { return {v ^ other.v}; }
  [[gnu::always_inline]] Words operator&(const Words& other) const { return {v & other.v}; }
  [[gnu::always_inline]] Words operator~() const { return {~v}; }
  [[gnu::always_inline]] Words operator>>(int n) const { return {v >> n}; }
  [[gnu::always_inline]] Words rotr(int n) const { return {v >> n | v << (32 - n)}; }
};

template <std::size_t Width>
using Square = std::array<Words<Width>, 8>;

// `Order` picks from the first eight words of `a` and then the first eight of `b`. Any further
// eight words are picked in the same way.
template <std::array<int, 8> Order, std::size_t Width, std::size_t... I>
[[gnu::always_inline]] inline Words<Width> pick(const Words<Width>& a, const Words<Width>& b,
                                                std::index_sequence<I...> /*each_word*/) {
  return {__builtin_shufflevector(a.v, b.v,
                                  (Order[I % 8] / 8 * Width + Order[I % 8] % 8 + I / 8 * 8)...)};
}

template <std::size_t Width, std::size_t... I>
[[gnu::always_inline]] inline void swap_bytes(Words<Width>& words,
                                              std::index_sequence<I...> /*each_byte*/) {
  const auto octets = reinterpret_cast<typename Words<Width>::Octets>(words.v);
  words.v =
      reinterpret_cast<decltype(words.v)>(__builtin_shufflevector(octets, octets, (I ^ 3)...));
}

// Transposes each square of eight by eight words. Two passes of interleaving transpose each of its
// quarters, and then two quarters change places.
template <std::size_t Width>
[[gnu::always_inline]] inline void transpose(Square<Width>& rows) {
  constexpr auto each = std::make_index_sequence<Width>();
  for (int pass = 0; pass < 2; ++pass) {
    const Square<Width> old = rows;
    for (std::size_t i = 0; i < 4; ++i) {
      const std::size_t from = i / 2 * 4 + i % 2;
      rows[2 * i] = pick<std::array{0, 8, 1, 9, 4, 12, 5, 13}>(old[from], old[from + 2], each);
      rows[2 * i + 1] =
          pick<std::array{2, 10, 3, 11, 6, 14, 7, 15}>(old[from], old[from + 2], each);
    }
  }
  const Square<Width> old = rows;
  for (std::size_t i = 0; i < 4; ++i) {
    rows[i] = pick<std::array{0, 1, 2, 3, 8, 9, 10, 11}>(old[i], old[i + 4], each);
    rows[i + 4] = pick<std::array{4, 5, 6, 7, 12, 13, 14, 15}>(old[i], old[i + 4], each);
  }
}

// Loads eight words from `low`, and in a wider register eight more from `high`.
template <std::size_t Width, std::size_t... I>
[[gnu::always_inline]] inline Words<Width> load_halves(const void* low, const void* high,
                                                       std::index_sequence<I...> /*each_word*/) {
  Eight first;
  Eight second;
  std::memcpy(&first, low, sizeof first);
  std::memcpy(&second, high, sizeof second);
  return {__builtin_shufflevector(first, second, I...)};
}

// Runs steps 1 and 3 of FIPS 180-4 6.2.2. `schedule` holds the last 16 words of the message
// schedule, which start as the block itself.
template <std::size_t Width>
[[gnu::always_inline]] inline void run_rounds(Square<Width>& variables,
                                              std::array<Square<Width>, 2>& schedule) {
  const auto w = [&](std::size_t t) -> Words<Width>& { return schedule[t / 8 % 2][t % 8]; };
#pragma GCC unroll 64
  for (std::size_t t = 0; t < k.size(); ++t) {
    if (t >= 16) {
      const auto sigma0 = w(t - 15).rotr(7) ^ w(t - 15).rotr(18) ^ w(t - 15) >> 3;
      const auto sigma1 = w(t - 2).rotr(17) ^ w(t - 2).rotr(19) ^ w(t - 2) >> 10;
      w(t) = sigma1 + w(t - 7) + sigma0 + w(t - 16);
    }
    const auto [a, b, c, d, e, f, g, h] = variables;
    const auto ch = (e & f) ^ (~e & g);
    const auto maj = (a & b) ^ (c & (a ^ b));
    const auto t1 = h + (w(t) + k[t]) + ch + (e.rotr(6) ^ e.rotr(11) ^ e.rotr(25));
    const auto t2 = (a.rotr(2) ^ a.rotr(13) ^ a.rotr(22)) + maj;
    variables = {t1 + t2, a, b, c, d + t1, e, f, g};
  }
}

template <std::size_t Width>
[[gnu::always_inline]] inline void side_by_side(std::span<const Sha256Lane> lanes) {
  constexpr auto each = std::make_index_sequence<Width>();
  // Row i has the state of lane i, and in a wider register that of lane i + 8 too.
  Square<Width> states;
  std::array<Square<Width>, 2> schedule;
  while (!lanes.empty()) {
    const std::size_t count = std::min(Width, lanes.size());
    for (std::size_t i = 0; i < 8; ++i) {
      const Sha256Lane& low = lanes[std::min(i, count - 1)];
      const Sha256Lane& high = lanes[std::min(i + Width - 8, count - 1)];
      states[i] = load_halves<Width>(low.state, high.state, each);
      for (std::size_t half = 0; half < 2; ++half) {
        schedule[half][i] =
            load_halves<Width>(&(*low.block)[32 * half], &(*high.block)[32 * half], each);
        swap_bytes(schedule[half][i], std::make_index_sequence<4 * Width>());
      }
    }
    Square<Width> variables = states;
    transpose(variables);
    transpose(schedule[0]);
    transpose(schedule[1]);
    run_rounds(variables, schedule);
    transpose(variables);
    for (std::size_t i = 0; i < 8; ++i) {
      states[i] = states[i] + variables[i];
    }
    for (std::size_t i = 0; i < count; ++i) {
      const auto* const row = reinterpret_cast<const std::byte*>(&states[i % 8]);
      std::memcpy(lanes[i].state, row + i / 8 * sizeof(Eight), sizeof(Eight));
    }
    lanes = lanes.subspan(count);
  }
  wipe(&states, sizeof states);
  wipe(&schedule, sizeof schedule);
}

}  // namespace

[[gnu::target("avx512bw"), gnu::flatten]] void sixteen_on_avx512(
    std::span<const Sha256Lane> lanes) {
  side_by_side<16>(lanes);
}

[[gnu::target("avx512vl"), gnu::flatten]] void eight_on_avx512(std::span<const Sha256Lane> lanes) {
  side_by_side<8>(lanes);
}

[[gnu::target("avx2"), gnu::flatten]] void eight_on_avx2(std::span<const Sha256Lane> lanes) {
  side_by_side<8>(lanes);
}

}  // namespace quintet::auc::x86

#endif
