#include "api/net/endpoint.hpp"

#include <stdexcept>

#include <boost/asio/ip/udp.hpp>
#include <fmt/core.h>

#include "api/net/asio_types.hpp"
#include "auc/base/text.hpp"

namespace quintet::net {
namespace {

namespace ip = asio::ip;

ip::address to_asio(const Address& address) {
  const ip::address_v6 v6(address.bytes);
  return v6.is_v4_mapped() ? ip::address(ip::make_address_v4(ip::v4_mapped, v6)) : v6;
}

Address from_asio(const ip::address& address) {
  return {(address.is_v4() ? ip::make_address_v6(ip::v4_mapped, address.to_v4()) : address.to_v6())
              .to_bytes()};
}

}  // namespace

ip::tcp::endpoint to_asio(const Endpoint& endpoint) {
  return {to_asio(endpoint.address), endpoint.port};
}

Endpoint from_asio(const ip::tcp::endpoint& endpoint) {
  return {from_asio(endpoint.address()), endpoint.port()};
}

std::optional<Address> Address::parse(std::string_view text) {
  if (text.starts_with('[')) {
    text = text.substr(1, text.find(']') - 1);
  } else if (std::ranges::count(text, ':') == 1) {
    text = text.substr(0, text.find(':'));
  }
  ErrorCode error;
  const bool is_v6 = text.find(':') != std::string::npos;
  const ip::address address =
      is_v6 ? ip::address(ip::make_address_v6(text, error)) : ip::make_address_v4(text, error);
  return error ? std::nullopt : std::optional(from_asio(address));
}

bool Address::is_v4() const {
  return to_asio(*this).is_v4();
}

bool Address::is_loopback() const {
  return to_asio(*this).is_loopback();
}

Address Address::owner() const {
  return is_v4() ? *this : Address{concat(slice<0, 8>(bytes), Bytes<8>{})};
}

std::string Address::text() const {
  return to_asio(*this).to_string();
}

Subnet Subnet::parse(std::string_view cidr) {
  const std::size_t slash = cidr.find('/');
  const std::string_view host = cidr.substr(0, slash);
  const std::optional<Address> address = Address::parse(host);
  const unsigned max_bits = host.find(':') == std::string::npos ? 32 : 128;
  const std::uint64_t bits = slash == std::string::npos
                                 ? max_bits
                                 : auc::parse_number(cidr.substr(slash + 1)).value_or(129);
  if (!address || bits > max_bits || std::ranges::count(host, ':') == 1) {
    throw std::invalid_argument("must be an address or a network, such as 10.0.0.0/8 or fd00::/8");
  }
  return {*address, static_cast<unsigned>(128 - max_bits + bits)};
}

bool Subnet::contains(const Address& other) const {
  for (unsigned bit = 0; bit < bits; ++bit) {
    if (((address.bytes[bit / 8] ^ other.bytes[bit / 8]) & 0x80 >> bit % 8) != 0) {
      return false;
    }
  }
  return true;
}

bool is_within(const Address& address, std::span<const Subnet> subnets) {
  return std::ranges::any_of(subnets, [&](const Subnet& each) { return each.contains(address); });
}

Endpoint Endpoint::resolve(std::string_view host_and_port) {
  const std::size_t colon = host_and_port.rfind(':');
  std::string_view host = host_and_port.substr(0, colon);
  const std::string port(host_and_port.substr(colon + 1));
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  host = bracketed ? host.substr(1, host.size() - 2) : host;
  if (colon == std::string_view::npos || host.empty() ||
      (!bracketed && host.find(':') != std::string_view::npos) || !auc::is_digits(port, 1, 5) ||
      std::stoi(port) > UINT16_MAX) {
    throw std::invalid_argument("must be HOST:PORT, such as 127.0.0.1:8700 or [::1]:8700");
  }

  asio::io_context context;
  ErrorCode error;
  const auto found =
      ip::tcp::resolver(context).resolve(host, port, ip::tcp::resolver::numeric_service, error);
  if (error) {
    throw std::invalid_argument(fmt::format("names the host {}: {}", host, error.message()));
  }
  // A name such as localhost has both IPv4 and IPv6 addresses. IPv4 is preferred, because more
  // clients support it.
  const auto v4 = std::find_if(found.begin(), found.end(), [](const auto& entry) {
    return entry.endpoint().address().is_v4();
  });
  return from_asio((v4 != found.end() ? v4 : found.begin())->endpoint());
}

Endpoint Endpoint::reachable() const {
  if (!to_asio(address).is_unspecified()) {
    return *this;
  }
  return {from_asio(ip::make_address(address.is_v4() ? "127.0.0.1" : "::1")), port};
}

Endpoint Endpoint::reachable_from(const Endpoint& other) const {
  if (!to_asio(address).is_unspecified()) {
    return *this;
  }
  // To connect a UDP socket sends nothing, but makes the kernel choose our address.
  asio::io_context context;
  ip::udp::socket probe(context);
  probe.connect({to_asio(other.address), other.port});
  return {from_asio(probe.local_endpoint().address()), port};
}

std::string Endpoint::text() const {
  return address.is_v4() ? fmt::format("{}:{}", address.text(), port)
                         : fmt::format("[{}]:{}", address.text(), port);
}

}  // namespace quintet::net
