// The rules for making and changing a subscriber, whichever way the change comes in.
#pragma once

#include <optional>

#include "auc/subscriber/counter.hpp"
#include "auc/subscriber/fields.hpp"

namespace quintet::auc {

/// Makes a subscriber from `fields`, with the default for each field that is not given.
Result<Subscriber> make_subscriber(Imsi imsi, const SubscriberFields& fields);

/// Does the same as `make_subscriber`, but keeps the current counter unless `fields` sets it.
Result<Subscriber> replace_subscriber(const Subscriber& current, const SubscriberFields& fields,
                                      Force force);

/// Returns `current` with only the given fields changed.
Result<Subscriber> patch_subscriber(const Subscriber& current, const SubscriberFields& fields,
                                    Force force);

}  // namespace quintet::auc
