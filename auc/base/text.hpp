// Small helpers for text. None depends on the locale.
#pragma once

#include <algorithm>
#include <charconv>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "milenage/types.hpp"

namespace quintet::auc {

inline ByteView bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

inline std::string_view text_of(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// Returns the first N bytes. `bytes` must have at least that many.
template <std::size_t N>
Bytes<N> first_bytes(std::string_view bytes) {
  Bytes<N> first{};
  std::copy_n(bytes.begin(), N, first.begin());
  return first;
}

constexpr bool is_space(char c) {
  return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

constexpr bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

constexpr bool is_hex_digit(char c) {
  return is_digit(c) || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F');
}

constexpr bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

constexpr bool is_control(char c) {
  return static_cast<unsigned char>(c) < 0x20 || c == 0x7f;
}

/// A predicate on characters, stored as a table. Use it for headers, and never for keys, because a
/// look-up leaks its index through the cache.
class CharClass {
 public:
  constexpr explicit CharClass(bool (*has)(char)) {
    for (std::size_t c = 0; c < members_.size(); ++c) {
      members_[c] = has(static_cast<char>(c));
    }
  }
  constexpr bool operator()(char c) const { return members_[static_cast<unsigned char>(c)]; }

  /// Returns the longest prefix of `text` whose characters are all in the class.
  constexpr std::string_view span(std::string_view text) const {
    std::size_t size = 0;
    while (size < text.size() && (*this)(text[size])) {
      ++size;
    }
    return {text.data(), size};
  }

 private:
  std::array<bool, 256> members_{};
};

/// Whether `text` is from `fewest` to `most` decimal digits.
constexpr bool is_digits(std::string_view text, std::size_t fewest, std::size_t most) {
  return text.size() >= fewest && text.size() <= most && std::ranges::all_of(text, is_digit);
}

/// Parses a decimal number, or a hex number after 0x. Returns nothing for any other text.
inline std::optional<std::uint64_t> parse_number(std::string_view text) {
  const bool is_hex = text.starts_with("0x") || text.starts_with("0X");
  text.remove_prefix(is_hex ? 2 : 0);
  const char* const end = text.data() + text.size();
  std::uint64_t value = 0;
  const auto parsed = std::from_chars(text.data(), end, value, is_hex ? 16 : 10);
  return parsed.ec == std::errc() && parsed.ptr == end ? std::optional(value) : std::nullopt;
}

constexpr char to_lower(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

inline std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    c = to_lower(c);
  }
  return lower;
}

constexpr bool equal_ignoring_case(std::string_view left, std::string_view right) {
  return left.size() == right.size() &&
         std::equal(left.begin(), left.end(), right.begin(),
                    [](char a, char b) { return a == b || to_lower(a) == to_lower(b); });
}

constexpr bool starts_with_ignoring_case(std::string_view text, std::string_view start) {
  return equal_ignoring_case(text.substr(0, start.size()), start);
}

constexpr std::string_view trim(std::string_view text) {
  while (!text.empty() && is_space(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && is_space(text.back())) {
    text.remove_suffix(1);
  }
  return text;
}

/// Splits `text` and trims each part. An empty text gives one empty part.
inline std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    parts.emplace_back(trim(text.substr(start, end - start)));
    start = end + 1;
  }
  return parts;
}

/// Joins texts. fmt::join would compile all of fmt's formatting again in each module that used it.
std::string join(const auto& parts, std::string_view separator) {
  std::string text;
  std::string_view before;
  for (const std::string_view part : parts) {
    text.append(std::exchange(before, separator)).append(part);
  }
  return text;
}

/// Returns a count with its noun, as in "1 client" and "2 clients".
inline std::string counted(std::size_t count, std::string_view noun) {
  return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

/// Returns `text` with its control characters written as \xNN, so that it cannot start a line or
/// send commands to a terminal.
std::string printable(std::string_view text);

}  // namespace quintet::auc
