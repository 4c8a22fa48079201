// Converts to and from hex. It uses no look-up tables, because the values are often keys, and a
// table's cache lines would leak them.
#pragma once

#include <string>
#include <string_view>

#include "auc/base/error.hpp"
#include "milenage/types.hpp"

namespace quintet::auc {

constexpr char hex_digit(std::uint8_t nibble) {
  return static_cast<char>(nibble + (nibble > 9 ? 'a' - 10 : '0'));
}

/// Writes 2 * N lower-case digits, and returns their end. The fixed size lets this vectorise.
template <std::size_t N>
char* write_hex(char* out, Bytes<N> bytes) {
#pragma GCC unroll 1
  for (std::size_t i = 0; i < N; ++i) {
    out[2 * i] = hex_digit(bytes[i] >> 4);
    out[2 * i + 1] = hex_digit(bytes[i] & 15);
  }
  return out + 2 * N;
}

std::string to_hex(ByteView bytes);

/// Fills `out` exactly, from digits in any case with any spaces. An error's detail completes the
/// sentence "<field> ...", and never shows the text.
Result<> parse_hex(std::string_view text, std::span<std::uint8_t> out);

/// Returns `text` without a leading 0x and without colons, which other tools print in hex.
std::string bare_hex(std::string_view text);

/// Returns `text` with anything that might be a key hidden, for a message that quotes user input.
std::string redact(std::string_view text);

/// Makes a name that a user supplied safe for a message. The result is in quotes, redacted, short
/// and in plain ASCII.
std::string quote(std::string_view name);

}  // namespace quintet::auc
