#include "auc/clients/client.hpp"

#include <functional>
#include <utility>

#include "auc/aka/sqn.hpp"
#include "auc/base/hex.hpp"
#include "auc/base/text.hpp"
#include "auc/crypto/random.hpp"
#include "auc/crypto/sha256.hpp"

namespace quintet::auc {
namespace {

constexpr std::size_t max_name_bytes = 128;
constexpr std::size_t max_prefixes = 256;

bool is_alphanumeric(char c) {
  return is_letter(c) || is_digit(c);
}

// These characters need no escaping in a path, a log line or a metric's label.
bool fits_a_name(char c) {
  return is_alphanumeric(c) || std::string_view("._-:@").find(c) != std::string::npos;
}

bool is_name(std::string_view name) {
  return !name.empty() && name.size() <= max_name_bytes && is_alphanumeric(name.front()) &&
         std::ranges::all_of(name, fits_a_name);
}

bool is_prefix(std::string_view prefix) {
  return is_digits(prefix, 1, Imsi::max_digits);
}

std::uint32_t least_used_ind(std::span<const Client> clients) {
  std::array<unsigned, 1U << SqnScheme{}.ind_bits> users{};
  users[0] = 1;  // The admin token uses IND 0.
  for (const Client& client : clients) {
    users[client.ind % users.size()] += client.has_role(Role::digest) ? 1 : 0;
  }
  return static_cast<std::uint32_t>(std::ranges::min_element(users) - users.begin());
}

}  // namespace

std::string new_token() {
  return "qt_" + to_hex(random_secret().expose());
}

TokenHash hash_token(std::string_view token) {
  return Sha256().update(bytes_of(token)).finish();
}

std::string client_name(PeerProtocol protocol, std::string_view identity) {
  std::string name = fmt::format("{}:{}", name_of(protocol), identity);
  if (is_name(name)) {
    return name;
  }
  // The suffix distinguishes two peers whose names become equal when they are shortened.
  const std::string suffix = fmt::format("-{}", to_hex(slice<0, 4>(hash_token(name))));
  name.resize(std::min(name.size(), max_name_bytes - suffix.size()));
  std::ranges::replace_if(name, std::not_fn(fits_a_name), '_');
  return name + suffix;
}

bool is_name_of_peer(std::string_view name) {
  const std::size_t colon = name.find(':');
  return colon != std::string::npos && from_name<PeerProtocol>(name.substr(0, colon));
}

bool Client::has_role(Role needed) const {
  return role == needed || role == Role::admin || (role == Role::vectors && needed == Role::digest);
}

bool Client::may_see(Imsi imsi) const {
  return imsi_prefixes.empty() || imsi.is_placeholder() ||
         std::ranges::any_of(imsi_prefixes, [text = imsi.text()](auto& prefix) {
           return text.starts_with(prefix);
         });
}

Result<> Client::may_ask(const VectorRequest& request) const {
  if (!may_see(request.imsi)) {
    return fail(Code::forbidden, "imsi {} is outside the imsi_prefixes of client {}",
                request.imsi.text(), name);
  }
  if (request.count > 0 && !types.empty() && std::ranges::count(types, request.type) == 0) {
    return fail(Code::forbidden, "type {} is not among the types of client {}",
                name_of(request.type), name);
  }
  return {};
}

Result<Client> check_new_client(Client client, std::optional<std::uint64_t> ind,
                                std::span<const Client> existing) {
  constexpr std::uint64_t max_ind = (1U << max_ind_bits) - 1;
  if (!is_name(client.name)) {
    return invalid_field(
        "name", "must be 1 to {} letters, digits or . _ - : @, starting with a letter or digit",
        max_name_bytes);
  }
  if (ind > max_ind) {
    return invalid_field("ind", "must be from 0 to {}", max_ind);
  }
  if (client.rate > max_rate) {
    return invalid_field("rate", "must be from 0 (no limit) to {}", max_rate);
  }
  if (client.imsi_prefixes.size() > max_prefixes ||
      !std::ranges::all_of(client.imsi_prefixes, is_prefix)) {
    return invalid_field("imsi_prefixes", "must list at most {} strings of 1 to 15 digits",
                         max_prefixes);
  }
  // A restricted admin could simply add another client that has no restriction.
  if (client.role == Role::admin && client.is_restricted()) {
    return invalid(
        "imsi_prefixes and types cannot restrict the role admin; use the role vectors or viewer");
  }
  if (std::ranges::count(existing, client.name, &Client::name) > 0) {
    return fail(
        field_error(Code::conflict, "name", client.name + " is taken; remove that client first"));
  }
  if (const std::size_t quota = quota_of(client.origin);
      std::cmp_greater_equal(std::ranges::count(existing, client.origin, &Client::origin), quota)) {
    return fail(Code::conflict, "there are {} {}, the most allowed; remove one", quota,
                client.origin == Origin::administrator ? "clients" : "clients of such peers");
  }
  if (client.role == Role::viewer && (ind || !client.types.empty())) {
    return invalid_field(ind ? "ind" : "types",
                         "is not for the role viewer, which gets no vectors");
  }
  if (client.role != Role::viewer) {
    client.ind = ind ? static_cast<std::uint32_t>(*ind) : least_used_ind(existing);
  }
  return client;
}

}  // namespace quintet::auc
