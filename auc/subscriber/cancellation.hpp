#pragma once

#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

/// Tells a node that it has stopped serving a subscriber.
struct Cancellation {
  enum class Reason : std::uint8_t { moved, attached_elsewhere, withdrawn };

  Imsi imsi;
  Registration registration;
  Reason reason = Reason::moved;
  /// The public identities that an S-CSCF must drop. It is empty for other nodes.
  std::vector<std::string> impus;

  bool operator==(const Cancellation&) const = default;
};

template <>
inline constexpr auto names<Cancellation::Reason> = name_list("moved", "attached_elsewhere",
                                                              "withdrawn");

}  // namespace quintet::auc
