#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "milenage/types.hpp"

namespace quintet::net {

/// An IP address. IPv4 is held mapped into IPv6 (RFC 4291 2.5.5.2).
struct Address {
  Bytes<16> bytes{};

  /// With or without brackets and a port.
  static std::optional<Address> parse(std::string_view text);

  bool is_v4() const;
  bool is_loopback() const;
  /// Who to count a peer as: its IPv4 address, or its /64, since an IPv6 host has a whole one.
  Address owner() const;
  std::string text() const;

  bool operator==(const Address&) const = default;
  bool operator<(const Address& other) const { return bytes < other.bytes; }
};

struct Subnet {
  Address address;
  unsigned bits = 128;  ///< of the IPv6 form

  /// Such as 10.0.0.0/8, or one address. Throws std::invalid_argument.
  static Subnet parse(std::string_view cidr);
  bool contains(const Address& other) const;
};

struct Endpoint {
  Address address;
  std::uint16_t port = 0;

  /// From HOST:PORT or [IPV6]:PORT, looking up a name. Throws std::invalid_argument.
  static Endpoint resolve(std::string_view host_and_port);
  /// The same endpoint as a client on this machine would name it: loopback in place of "any".
  Endpoint reachable() const;
  std::string text() const;
};

}  // namespace quintet::net
