// Where a subscriber is registered.
#pragma once

#include <string>
#include <vector>

#include "auc/base/interface.hpp"
#include "auc/base/names.hpp"

namespace quintet::auc {

/// A kind of core network node that serves subscribers. The numbers are stored, so a new kind goes
/// at the end.
enum class Node : std::uint8_t {
  scscf,
  pending_scscf,  ///< It has asked for vectors, and takes over if the user then logs in.
  mme,
  sgsn,
  vlr,
  amf,
  aaa,  ///< A 3GPP AAA server, for access over Wi-Fi.
};

struct NodeTraits {
  std::string_view name;   ///< As REST writes it.
  std::string_view title;  ///< As a person writes it.
  bool needs_apn;          ///< It serves only subscribers who have a packet service.
};

constexpr NodeTraits traits_of(Node node) {
  switch (node) {
    case Node::scscf:
      return {"scscf", "S-CSCF", false};
    case Node::pending_scscf:
      return {"pending_scscf", "S-CSCF", false};
    case Node::mme:
      return {"mme", "MME", true};
    case Node::sgsn:
      return {"sgsn", "SGSN", true};
    case Node::vlr:
      return {"vlr", "VLR", false};
    case Node::amf:
      return {"amf", "AMF", true};
    case Node::aaa:
      return {"aaa", "AAA server", true};
  }
  return {};
}

template <>
inline constexpr auto names<Node> = names_from_traits<Node>();

struct Registration {
  Node node = Node::mme;
  Interface interface = Interface::s6a;
  std::string name;  ///< A SIP URI, a Diameter identity, an IPA name or an AMF's instance id.
  std::string peer;  ///< The client whose connection leads to the node. It may be a relay.
  // These two are set only for a node that speaks Diameter.
  std::string host;
  std::string realm;
  // These two are set only for an S-CSCF. They are the identities exactly as it sent them.
  std::string impi;
  std::string impu;
  // These five are set only for an AMF.
  std::string guami;  ///< MCC, MNC and AMF id, as in 001-01-020040.
  std::string rat_type;
  std::string callback;       ///< The URI to tell it of a cancellation at.
  std::string data_callback;  ///< The URI to tell it of changed data at, if it has subscribed.
  std::string subscription_id;
  bool is_registered = true;  ///< False if an S-CSCF only keeps the user's profile.
  std::int64_t since = 0;     ///< in Unix time

  bool operator==(const Registration&) const = default;
};

struct Registrations {
  /// Returns the registration at this kind of node, or null if there is none.
  const Registration* at(Node node) const;
  /// Whether the subscriber is registered at any node.
  bool is_registered() const;

  /// Whether the subscriber is registered at a node of this kind and name, ignoring case.
  bool is_at(Node node, std::string_view name) const;
  /// Whether the subscriber is registered at a node of this kind that is the same as `other`.
  bool is_at(Node node, const Registration& other) const;

  /// Adds or replaces the registration at its kind of node. It sets `since` to the present time,
  /// unless the same node had the subscriber in the same state. So a repeated registration changes
  /// nothing, and needs no write.
  void enter(Registration registration);
  void leave(Node node);

  bool operator==(const Registrations&) const = default;

  /// There is at most one entry for each kind of node, in the order of the enum.
  std::vector<Registration> entries;
  std::string imei;  ///< The IMEI of the last phone that a node reported.
};

/// How many subscribers are registered at each kind of node, or how those numbers change.
struct RegistrationCounts {
  void add(const Registrations& registrations, std::int64_t times = 1);
  void replace(const Registrations& before, const Registrations& after) {
    add(before, -1);
    add(after);
  }

  std::array<std::int64_t, names<Node>.size()> by_node{};
};

}  // namespace quintet::auc
