#pragma once

#include "auc/subscriber.hpp"

namespace quintet::auc {

/// Tells a node that it no longer has a subscriber.
struct Cancellation {
  enum class Reason { moved, attached_elsewhere, withdrawn };

  Subscriber subscriber;
  Registration registration;
  Reason reason;
};

}  // namespace quintet::auc
