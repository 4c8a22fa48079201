// Encodes and decodes big-endian integers and TBCD digit strings, as Diameter and GSUP carry them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace quintet::wire {

/// Reads a big-endian integer of at most four bytes.
inline std::uint32_t number_in(std::string_view bytes) {
  std::uint32_t number = 0;
  for (const char byte : bytes) {
    number = number << 8 | static_cast<std::uint8_t>(byte);
  }
  return number;
}

inline void write_number(char* at, std::size_t number, std::size_t size) {
  for (; size > 0; number >>= 8) {
    at[--size] = static_cast<char>(number);
  }
}

inline void append_number(std::string& out, std::size_t number, std::size_t size) {
  out.append(size, '\0');
  write_number(&out[out.size() - size], number, size);
}

/// Encodes digits as TBCD (TS 29.002 17.7.8): two to a byte, with the first in the low nibble. A
/// leading + is dropped.
inline std::string to_tbcd(std::string_view digits) {
  digits.remove_prefix(digits.starts_with('+') ? 1 : 0);
  std::string bytes;
  for (std::size_t i = 0; i < digits.size(); i += 2) {
    const int high = i + 1 < digits.size() ? digits[i + 1] - '0' : 15;
    bytes += static_cast<char>(high << 4 | (digits[i] - '0'));
  }
  return bytes;
}

/// Decodes TBCD and drops a final filler nibble. Any other nibble above 9 becomes a character that
/// is not a digit, which the caller can then reject.
inline std::string from_tbcd(std::string_view bytes) {
  std::string digits;
  for (const char byte : bytes) {
    digits += static_cast<char>('0' + (byte & 15));
    digits += static_cast<char>('0' + (byte >> 4 & 15));
  }
  if (digits.ends_with('0' + 15)) {
    digits.pop_back();
  }
  return digits;
}

}  // namespace quintet::wire
