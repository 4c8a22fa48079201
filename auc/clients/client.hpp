// A program that may call Quintet.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "auc/aka/vector.hpp"
#include "auc/base/error.hpp"

namespace quintet::auc {

/// A `barred` client may do nothing. Its record keeps a peer from coming back as a new client. A
/// `viewer` reads subscribers and timelines. The numbers are stored.
enum class Role : std::uint8_t { admin, vectors, digest, metrics, barred, viewer };
template <>
inline constexpr auto names<Role> = name_list("admin", "vectors", "digest", "metrics", "barred",
                                              "viewer");

/// A token has 256 random bits, so its plain SHA-256 is safe from a brute-force search.
using TokenHash = Bytes<32>;
std::string new_token();
TokenHash hash_token(std::string_view token);

/// How a client came to be. Each origin has a quota of its own, so none can crowd out another.
enum class Origin : std::uint8_t { administrator, peer, behind_relay };
template <>
inline constexpr auto names<Origin> = name_list("administrator", "peer", "behind_relay");

constexpr std::size_t quota_of(Origin origin) {
  switch (origin) {
    case Origin::administrator:
      break;
    case Origin::peer:
      return 512;
    case Origin::behind_relay:
      return 256;
  }
  return 1024;
}

constexpr std::uint64_t max_rate = 1'000'000'000'000;

struct Client {
  std::string name;
  Role role = Role::vectors;
  TokenHash token_hash{};
  std::uint32_t ind = 0;
  std::optional<std::uint64_t> rate;       ///< Overrides --client-rate if it is set.
  std::vector<std::string> imsi_prefixes;  ///< An empty list allows every IMSI.
  std::vector<VectorType> types;           ///< An empty list allows every type.
  Origin origin = Origin::administrator;
  /// For a client that made itself: when it was last used, to within an hour, in Unix time.
  std::int64_t last_used = 0;

  /// An admin has every role, and `vectors` includes `digest`.
  bool has_role(Role needed) const;
  bool is_restricted() const { return !imsi_prefixes.empty() || !types.empty(); }
  bool may_see(Imsi imsi) const;
  Result<> may_ask(const VectorRequest& request) const;

  bool operator==(const Client&) const = default;
};

/// How a peer connects. A peer is a node of a core network, which has a name and no token.
enum class PeerProtocol : std::uint8_t { diameter, gsup, eap, sbi };

template <>
inline constexpr auto names<PeerProtocol> = name_list("diameter", "gsup", "eap", "sbi");

/// Returns the name of a peer's client record, such as diameter:mme.localdomain. The name is valid
/// whatever `identity` holds.
std::string client_name(PeerProtocol protocol, std::string_view identity);

bool is_name_of_peer(std::string_view name);

/// Checks a new client against the rules and the `existing` ones, and gives it `ind`, or else the
/// least used IND.
Result<Client> check_new_client(Client client, std::optional<std::uint64_t> ind,
                                std::span<const Client> existing);

}  // namespace quintet::auc
