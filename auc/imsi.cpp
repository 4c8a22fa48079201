#include "auc/imsi.hpp"

#include <array>
#include <bit>

#include <boost/endian/conversion.hpp>

#include "auc/text.hpp"

namespace quintet::auc {
namespace {

// Eight digits at once: each half is moved apart from the other, down to a nibble in each byte.
void write_eight(char* out, std::uint32_t nibbles) {
  std::uint64_t x = nibbles;
  x = (x | x << 16) & 0x0000'ffff'0000'ffff;
  x = (x | x << 8) & 0x00ff'00ff'00ff'00ff;
  x = (x | x << 4) & 0x0f0f'0f0f'0f0f'0f0f;
  boost::endian::store_big_u64(reinterpret_cast<unsigned char*>(out),
                               x + ('0' - 1) * std::uint64_t{0x0101'0101'0101'0101});
}

}  // namespace

Imsi Imsi::parse_or_none(std::string_view digits) {
  if (digits.size() < min_digits || digits.size() > max_digits) {
    return {};
  }
  Imsi imsi;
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
