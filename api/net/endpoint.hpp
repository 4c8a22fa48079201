#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "milenage/types.hpp"

namespace quintet::net {

/// An IP address. IPv4 is held mapped into IPv6 (RFC 4291 2.5.5.2).
struct Address {
  Bytes<16> bytes{};

  /// Parses an address, with or without brackets and a port. The port is ignored.
  static std::optional<Address> parse(std::string_view text);

  bool is_v4() const;
  bool is_loopback() const;
  /// Returns the key under which limits count this address. For IPv4 it is the address itself. For
  /// IPv6 it is the /64 prefix, because a single host can use a whole /64.
  Address owner() const;
  std::string text() const;

  bool operator==(const Address&) const = default;
  bool operator<(const Address& other) const { return bytes < other.bytes; }
};

struct Subnet {
  Address address;
  /// The prefix length in the IPv6 form, so that of an IPv4 network is 96 more than in its text.
  unsigned bits = 128;

  /// Parses a network such as 10.0.0.0/8, or a single address. Throws std::invalid_argument.
  static Subnet parse(std::string_view cidr);
  bool contains(const Address& other) const;
};

bool is_within(const Address& address, std::span<const Subnet> subnets);

struct Endpoint {
  Address address;
  std::uint16_t port = 0;

  /// Parses HOST:PORT or [IPV6]:PORT, and looks up a host name. Throws std::invalid_argument.
  static Endpoint resolve(std::string_view host_and_port);
  /// Returns the endpoint that a client on this machine would connect to. A wildcard address
  /// becomes the loopback address.
  Endpoint reachable() const;
  /// Does the same for a client at `other`. It throws std::runtime_error if there is no route.
  Endpoint reachable_from(const Endpoint& other) const;
  std::string text() const;
};

}  // namespace quintet::net
