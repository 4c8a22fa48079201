// The header of a Diameter message (RFC 6733 3).
#pragma once

#include "api/diameter/codec/dictionary.hpp"
#include "api/wire/wire.hpp"

namespace quintet::diameter {

struct Header {
  static constexpr std::size_t size = 20;
  static constexpr std::uint8_t version = 1;
  enum Flag : std::uint8_t { request = 0x80, proxiable = 0x40, error = 0x20 };

  /// Reads the Message Length field. `message` must have at least four bytes.
  static std::size_t length_of(std::string_view message) {
    return wire::number_in(message.substr(1, 3));
  }

  static Header of(std::string_view message) {
    const auto at = [&](std::size_t start, std::size_t bytes) {
      return wire::number_in(message.substr(start, bytes));
    };
    return {static_cast<std::uint8_t>(at(4, 1)), at(5, 3), at(8, 4), at(12, 4), at(16, 4)};
  }

  bool has(Flag flag) const { return (flags & flag) != 0; }

  bool is(const Command& other) const { return command == other.code; }

  std::uint8_t flags;
  std::uint32_t command;
  std::uint32_t application;
  std::uint32_t hop_by_hop;
  std::uint32_t end_to_end;
};

}  // namespace quintet::diameter
