// Short ways to write the values that tests use.
#pragma once

#include <random>

#include <gmock/gmock.h>

#include "auc/base/hex.hpp"
#include "auc/subscriber/editing.hpp"

namespace quintet::test {

template <std::size_t N = 16>
Bytes<N> hex(std::string_view digits) {
  Bytes<N> bytes{};
  EXPECT_TRUE(auc::parse_hex(digits, bytes)) << digits;
  return bytes;
}

inline milenage::Key key(std::string_view digits) {
  return milenage::Key(hex(digits));
}

template <std::size_t N = 16>
Bytes<N> random_bytes(std::mt19937& random) {
  Bytes<N> bytes{};
  std::ranges::generate(bytes, std::ref(random));
  return bytes;
}

/// Returns the IMSI that consists of 00101 and then `number` in ten digits.
inline auc::Imsi imsi(std::uint64_t number = 1) {
  return auc::Imsi::parse(fmt::format("00101{:010}", number)).value();
}

/// TS 35.208 set 1.
namespace set1 {
inline const milenage::Key k = key("465b5ce8b199b49faa5f0a2ee238a6bc");
inline const milenage::Key op = key("cdc202d5123e20f62b6d676ac72cb318");
inline const milenage::Key opc = key("cd63cb71954a9f4e48a5994e37a02baf");
inline const Block rand = hex("23553cbe9637a89d218ae64dae47bf35");
}  // namespace set1

inline auc::Subscriber subscriber(std::uint64_t number = 1, auc::Sqn sqn = 0) {
  return auc::make_subscriber(imsi(number), {.k = set1::k, .opc = set1::opc, .sqn = sqn}).value();
}

/// Matches a failed Result that has this code, and whose detail contains these words.
MATCHER_P2(FailsWith, code, words, "") {
  if (arg.has_value()) {
    return false;
  }
  *result_listener << auc::name_of(arg.error().code) << ": " << arg.error().detail;
  return arg.error().code == code && arg.error().detail.find(words) != std::string::npos;
}

}  // namespace quintet::test
