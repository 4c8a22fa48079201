// The rules for making and changing a subscriber, whichever way the change comes in.
#pragma once

#include <optional>

#include "auc/subscriber/fields.hpp"

namespace quintet::auc {

/// Whether an edit may lower the counter of a key that stays.
enum class Force : bool { no, yes };

/// A subscriber made of `fields` and the defaults.
Result<Subscriber> make_subscriber(Imsi imsi, const SubscriberFields& fields);

/// As make_subscriber, except that the counter stays unless `fields` sets it.
Result<Subscriber> replace_subscriber(const Subscriber& current, const SubscriberFields& fields,
                                      Force force);

/// `current` with `fields` changed.
Result<Subscriber> patch_subscriber(const Subscriber& current, const SubscriberFields& fields,
                                    Force force);

}  // namespace quintet::auc
