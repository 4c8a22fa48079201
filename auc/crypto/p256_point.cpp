// OpenSSL takes the square root for a compressed point with its general big numbers, which adds a
// third to a key agreement. The arithmetic here is for this one prime. It sees only public values,
// and OpenSSL checks its result.
#include "auc/crypto/p256_point.hpp"

#include <array>
#include <bit>

#include "auc/crypto/openssl.hpp"

namespace quintet::auc {
namespace {

using Limbs = std::array<std::uint64_t, 4>;  // The lowest comes first.
using Wide = unsigned __int128;

constexpr Limbs p256_prime{UINT64_MAX, UINT32_MAX, 0, 0xffff'ffff'0000'0001};

// Returns a * b / 2^256 modulo the prime, by Montgomery's method. It may be too high by the prime.
Limbs montgomery_product(const Limbs& a, const Limbs& b) {
  std::array<std::uint64_t, 6> sum{};
  const auto add_multiple = [&](const Limbs& number, std::uint64_t factor) {
    Wide carry = 0;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < number.size(); ++i) {
      carry += Wide{number[i]} * factor + sum[i];
      sum[i] = static_cast<std::uint64_t>(carry);
      carry >>= 64;
    }
    carry += sum[4];
    sum[4] = static_cast<std::uint64_t>(carry);
    sum[5] += static_cast<std::uint64_t>(carry >> 64);
  };
#pragma GCC unroll 4
  for (const std::uint64_t limb : b) {
    add_multiple(a, limb);
    add_multiple(p256_prime, sum[0]);  // This clears the lowest limb, as the prime's own is -1.
    sum = {sum[1], sum[2], sum[3], sum[4], sum[5], 0};
  }
  // To add 2^256 minus the prime, and drop the carry, subtracts the prime.
  add_multiple({1, ~p256_prime[1], ~p256_prime[2], ~p256_prime[3]}, sum[4]);
  return {sum[0], sum[1], sum[2], sum[3]};
}

// The prime is 3 modulo 4, so a root is the power (p + 1) / 4. The bits of that exponent are 32
// ones, and then two more ones at the distances below.
Limbs square_root(const Limbs& square) {
  const auto squared = [](Limbs number, unsigned times) {
    while (times-- > 0) {
      number = montgomery_product(number, number);
    }
    return number;
  };
  Limbs power = square;
  for (unsigned ones = 1; ones < 32; ones *= 2) {
    power = montgomery_product(squared(power, ones), power);
  }
  power = montgomery_product(squared(power, 32), square);
  power = montgomery_product(squared(power, 96), square);
  // The products have taken `square` as scaled by 2^256, so its root is scaled by 2^128.
  return montgomery_product(squared(power, 94), {0, 0, 1, 0});
}

}  // namespace

bool decompress_p256(const EC_GROUP* group, std::span<const std::uint8_t, 33> bytes,
                     EC_POINT* point, BN_CTX* scratch) {
  static_assert(std::endian::native == std::endian::little);
  const auto number = [] { return own(BN_new(), BN_free); };
  const auto x = own(BN_bin2bn(&bytes[1], 32, nullptr), BN_free);
  const auto y = number();
  const auto p = number();
  const auto a = number();
  const auto b = number();
  Limbs limbs{};
  auto* const limb_bytes = reinterpret_cast<std::uint8_t*>(limbs.data());
  // The square of y is (x^2 + a) x + b.
  require_openssl(EC_GROUP_get_curve(group, p.get(), a.get(), b.get(), scratch) == 1 &&
                  BN_sqr(y.get(), x.get(), scratch) == 1 &&
                  BN_add(y.get(), y.get(), a.get()) == 1 &&
                  BN_mul(y.get(), y.get(), x.get(), scratch) == 1 &&
                  BN_mod_add(y.get(), y.get(), b.get(), p.get(), scratch) == 1 &&
                  BN_bn2lebinpad(y.get(), limb_bytes, sizeof(limbs)) > 0);
  limbs = square_root(limbs);
  const bool is_odd = bytes[0] == 3;
  require_openssl(BN_lebin2bn(limb_bytes, sizeof(limbs), y.get()) != nullptr &&
                  BN_nnmod(y.get(), y.get(), p.get(), scratch) == 1 &&
                  ((BN_is_odd(y.get()) == 1) == is_odd || BN_sub(y.get(), p.get(), y.get()) == 1));
  // If there was no root, OpenSSL finds that the point is not on the curve.
  return (is_odd || bytes[0] == 2) && BN_cmp(x.get(), p.get()) < 0 &&
         EC_POINT_set_affine_coordinates(group, point, x.get(), y.get(), scratch) == 1;
}

}  // namespace quintet::auc
