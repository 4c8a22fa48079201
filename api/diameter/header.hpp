// RFC 6733 3
#pragma once

#include "api/diameter/dictionary.hpp"
#include "api/peers/wire.hpp"

namespace quintet::diameter {

struct Header {
  static constexpr std::size_t size = 20;
  static constexpr std::uint8_t version = 1;
  enum Flag : std::uint8_t { request = 0x80, proxiable = 0x40, error = 0x20 };

  /// `message` has at least the four bytes that say so.
  static std::size_t length_of(std::string_view message) {
    return peers::number_in(message.substr(1, 3));
  }

  static Header of(std::string_view message) {
    const auto at = [&](std::size_t start, std::size_t bytes) {
      return peers::number_in(message.substr(start, bytes));
    };
    return {static_cast<std::uint8_t>(at(4, 1)), Command{at(5, 3)}, Application{at(8, 4)},
            at(12, 4), at(16, 4)};
  }

  bool has(Flag flag) const { return (flags & flag) != 0; }

  /// That of its request, such as AIR.
  std::string name() const;

  std::uint8_t flags;
  Command command;
  Application application;
  std::uint32_t hop_by_hop;
  std::uint32_t end_to_end;
};

}  // namespace quintet::diameter
