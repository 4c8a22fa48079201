#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace quintet::auc {

/// An IMSI (TS 23.003 2.2), packed into one 64-bit word. IMSIs sort in the same order as their
/// text.
class Imsi {
 public:
  static constexpr std::size_t min_digits = 6;  // MCC, MNC and one more
  static constexpr std::size_t max_digits = 15;
  /// Completes the sentence "<field> ...".
  static constexpr std::string_view rule = "must be 6 to 15 digits";

  /// Makes an empty value, which differs from every IMSI that `parse` returns.
  Imsi() = default;
  static std::optional<Imsi> parse(std::string_view digits) {
    const Imsi imsi = parse_or_none(digits);
    return imsi.empty() ? std::nullopt : std::optional(imsi);
  }
  /// Does the same as `parse`, but returns an empty value for invalid text. Unlike an optional,
  /// that result is returned in a register.
  static Imsi parse_or_none(std::string_view digits);

  /// Makes a value that stands for a user name which belongs to no subscriber. It differs from
  /// every IMSI that `parse` returns.
  static Imsi placeholder(std::uint64_t hash) {
    Imsi imsi;
    imsi.packed_ = hash | 1;  // No real IMSI has a sixteenth digit.
    return imsi;
  }
  bool is_placeholder() const { return (packed_ & 15) != 0; }

  bool empty() const { return packed_ == 0; }
  std::string text() const;
  /// Writes the digits, and returns their end. It overwrites `write_bytes` characters of `out`.
  static constexpr std::size_t write_bytes = 16;
  char* write(char* out) const;

  /// Every bit of the hash depends on every digit. A table whose keys come from peers must pass a
  /// secret `seed`, so that they cannot choose collisions.
  std::uint64_t hash(std::uint64_t seed = 0) const {
    std::uint64_t x = packed_ ^ seed;
    x = (x ^ x >> 32) * 0x9e37'79b9'7f4a'7c15;
    x = (x ^ x >> 29) * 0xbf58'476d'1ce4'e5b9;
    return x ^ x >> 32;
  }

  bool operator==(const Imsi&) const = default;
  bool operator<(const Imsi& other) const { return packed_ < other.packed_; }

 private:
  // Each digit takes four bits, starting at the most significant, and is stored as its value plus
  // one. The remaining bits are zero.
  std::uint64_t packed_ = 0;
};

}  // namespace quintet::auc

template <>
struct std::hash<quintet::auc::Imsi> {
  std::size_t operator()(quintet::auc::Imsi imsi) const noexcept { return imsi.hash(); }
};
