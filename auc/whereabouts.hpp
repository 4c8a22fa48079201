// Where a subscriber is registered.
#pragma once

#include <string>
#include <vector>

#include "auc/names.hpp"

namespace quintet::auc {

enum class Node : std::uint8_t {
  scscf,
  pending_scscf,  ///< has asked for vectors, and takes over if the user then proves who it is
  mme,
  sgsn,
  vlr,
};
template <>
inline constexpr auto names<Node> = name_list("scscf", "pending_scscf", "mme", "sgsn", "vlr");

struct Registration {
  Node node = Node::mme;
  std::string name;  ///< an S-CSCF's SIP URI, a Diameter identity or an IPA name
  std::string peer;  ///< the client whose connection leads to it, which may be a relay
  // Only over Diameter.
  std::string host;
  std::string realm;
  // Only at an S-CSCF: the identities as it gave them.
  std::string impi;
  std::string impu;
  bool is_registered = true;  ///< false where an S-CSCF only keeps the user's profile
  std::int64_t since = 0;     ///< in Unix time

  bool operator==(const Registration&) const = default;
};

struct Whereabouts {
  /// Null if there is none.
  const Registration* at(Node node) const;
  /// Whether it is at a node of this name.
  bool is_at(Node node, std::string_view name) const;
  /// Sets `since`, unless it was there already. So a repeat changes nothing, and needs no write.
  void enter(Registration registration);
  void leave(Node node);

  bool operator==(const Whereabouts&) const = default;

  std::vector<Registration> registrations;  ///< at most one for each Node, in their order
  std::string imei;                         ///< of the last phone that a node reported
};

}  // namespace quintet::auc
