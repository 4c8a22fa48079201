#pragma once

#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

/// Tells a node that it no longer has a subscriber.
struct Cancellation {
  enum class Reason : std::uint8_t { moved, attached_elsewhere, withdrawn };

  Subscriber subscriber;
  Registration registration;
  Reason reason = Reason::moved;
};

template <>
inline constexpr auto names<Cancellation::Reason> = name_list("moved", "attached_elsewhere",
                                                              "withdrawn");

}  // namespace quintet::auc
