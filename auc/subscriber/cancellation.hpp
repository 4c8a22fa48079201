#pragma once

#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

/// Tells a node that it has stopped serving a subscriber.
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
