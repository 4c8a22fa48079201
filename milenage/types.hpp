// The values of TS 35.206. Byte 0 is the leftmost, as printed and as sent.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

namespace quintet {

template <std::size_t N>
using Bytes = std::array<std::uint8_t, N>;
using ByteView = std::span<const std::uint8_t>;
using Block = Bytes<16>;

template <std::size_t N>
constexpr Bytes<N> operator^(Bytes<N> left, const Bytes<N>& right) {
  for (std::size_t i = 0; i < N; ++i) {
    left[i] ^= right[i];
  }
  return left;
}

/// Returns `Count` bytes, starting at byte `First`.
template <std::size_t First, std::size_t Count, std::size_t N>
constexpr Bytes<Count> slice(const Bytes<N>& bytes) {
  static_assert(First + Count <= N);
  Bytes<Count> part{};
  std::copy_n(bytes.begin() + First, Count, part.begin());
  return part;
}

/// The standards' `left || right`.
template <std::size_t N, std::size_t M>
constexpr Bytes<N + M> concat(const Bytes<N>& left, const Bytes<M>& right) {
  Bytes<N + M> whole{};
  std::copy_n(left.begin(), N, whole.begin());
  std::copy_n(right.begin(), M, whole.begin() + N);
  return whole;
}

/// Zeroes memory, even where the compiler can see that nothing reads it again.
inline void wipe(void* memory, std::size_t size) {
  std::memset(memory, 0, size);
  asm volatile("" : : "r"(memory) : "memory");
}

bool equal_in_constant_time(ByteView left, ByteView right);

/// Key material. It cannot be printed, wipes itself, and compares in constant time.
template <std::size_t N>
class Secret {
 public:
  Secret() = default;
  explicit Secret(const Bytes<N>& bytes) : bytes_(bytes) {}
  Secret(const Secret&) = default;
  Secret& operator=(const Secret&) = default;
  ~Secret() { wipe(bytes_.data(), N); }

  /// This is the only access to the bytes, so that a search for its name finds every use.
  const Bytes<N>& expose() const { return bytes_; }
  Bytes<N>& expose() { return bytes_; }

  friend bool operator==(const Secret& left, const Secret& right) {
    return equal_in_constant_time(left.bytes_, right.bytes_);
  }

 private:
  Bytes<N> bytes_{};
};

}  // namespace quintet

namespace quintet::milenage {

using Key = Secret<16>;   ///< K, OP or OPc
using SqnAmf = Bytes<8>;  ///< SQN (48 bits) || AMF (16 bits)
using Mac = Bytes<8>;     ///< MAC-A or MAC-S
using Res = Bytes<8>;
using Ak = Bytes<6>;
using Sres = Bytes<4>;
using Kc = Bytes<8>;

/// c1 to c5 of TS 35.206 4.1, which differ only in their last byte.
inline constexpr auto standard_c = [] {
  std::array<Block, 5> c{};
  for (std::size_t i = 1; i < c.size(); ++i) {
    c.at(i).back() = static_cast<std::uint8_t>(1U << (i - 1));
  }
  return c;
}();

/// r1 to r5 and c1 to c5. An operator may choose others (TS 35.206 5.3); these are those of 4.1.
struct Constants {
  Bytes<5> r{64, 0, 32, 64, 96};  ///< in bits, each below 128
  std::array<Block, 5> c = standard_c;

  bool operator==(const Constants&) const = default;
};

/// rot(x, r) of TS 35.206: rotates by `bits` towards the most significant bit.
Block rot(const Block& x, unsigned bits);

/// AUTN = (SQN xor AK) || AMF || MAC-A (TS 33.102 6.3.2)
constexpr Block autn(const SqnAmf& sqn_amf, const Ak& ak, const Mac& mac_a) {
  return concat(sqn_amf ^ concat(ak, Bytes<2>{}), mac_a);
}

}  // namespace quintet::milenage
