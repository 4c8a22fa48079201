#include "auc/identity/imsi.hpp"

#include <array>
#include <bit>

#include <boost/endian/conversion.hpp>

#include "auc/base/text.hpp"

namespace quintet::auc {
namespace {

// Writes eight digits at once. Each step moves the halves of every group apart, until each byte
// holds one nibble.
void write_eight(char* out, std::uint32_t nibbles) {
  std::uint64_t x = nibbles;
  x = (x | x << 16) & 0x0000'ffff'0000'ffff;
  x = (x | x << 8) & 0x00ff'00ff'00ff'00ff;
  x = (x | x << 4) & 0x0f0f'0f0f'0f0f'0f0f;
  boost::endian::store_big_u64(reinterpret_cast<unsigned char*>(out),
                               x + ('0' - 1) * std::uint64_t{0x0101'0101'0101'0101});
}

// Reverses `write_eight`. Returns nothing unless all eight characters are digits.
std::optional<std::uint64_t> read_eight(const char* in) {
  constexpr std::uint64_t each = 0x0101'0101'0101'0101;
  std::uint64_t x = boost::endian::load_big_u64(reinterpret_cast<const unsigned char*>(in));
  x ^= '0' * each;
  if (((x | (x + 6 * each)) & 0xf0 * each) != 0) {
    return std::nullopt;
  }
  x += each;
  x = (x | x >> 4) & 0x00ff'00ff'00ff'00ff;
  x = (x | x >> 8) & 0x0000'ffff'0000'ffff;
  return (x | x >> 16) & 0xffff'ffff;
}

}  // namespace

Imsi Imsi::parse_or_none(std::string_view digits) {
  if (digits.size() < min_digits || digits.size() > max_digits) {
    return {};
  }
  Imsi imsi;
  // The first eight digits and the last eight overlap, and have the same bits where they do.
  if (digits.size() >= 8) {
    const auto first = read_eight(digits.data());
    const auto last = read_eight(&digits[digits.size() - 8]);
    imsi.packed_ = first && last ? *first << 32 | *last << (64 - 4 * digits.size()) : 0;
    return imsi;
  }
  for (const char digit : digits) {
    if (!is_digit(digit)) {
      return {};
    }
    imsi.packed_ = imsi.packed_ << 4 | static_cast<unsigned>(digit - '0' + 1);
  }
  imsi.packed_ <<= 64 - 4 * digits.size();
  return imsi;
}

char* Imsi::write(char* out) const {
  write_eight(out, static_cast<std::uint32_t>(packed_ >> 32));
  write_eight(out + 8, static_cast<std::uint32_t>(packed_));
  return out + 16 - std::countr_zero(packed_) / 4;
}

std::string Imsi::text() const {
  std::array<char, 16> digits{};
  return {digits.data(), write(digits.data())};
}

}  // namespace quintet::auc
