#include "auc/imsi.hpp"

#include <array>

#include "auc/text.hpp"

namespace quintet::auc {

std::optional<Imsi> Imsi::parse(std::string_view digits) {
  if (!is_digits(digits, min_digits, max_digits)) {
    return std::nullopt;
  }
  Imsi imsi;
  for (const char digit : digits) {
    imsi.packed_ = imsi.packed_ << 4 | static_cast<unsigned>(digit - '0' + 1);
  }
  imsi.packed_ <<= 64 - 4 * digits.size();
  return imsi;
}

std::string Imsi::text() const {
  std::array<char, max_digits + 1> digits{};
  std::size_t size = 0;
  for (std::uint64_t rest = packed_; rest != 0; rest <<= 4) {
    digits[size++] = static_cast<char>('0' - 1 + (rest >> 60));
  }
  return {digits.data(), size};
}

}  // namespace quintet::auc
