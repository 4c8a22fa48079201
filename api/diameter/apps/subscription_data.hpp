#pragma once

#include "api/diameter/codec/writer.hpp"
#include "auc/subscriber/subscriber.hpp"

namespace quintet::diameter {

/// Writes Subscription-Data (TS 29.272 7.3.2). The profile must have at least one APN.
void write_subscription_data(Writer& out, const auc::Profile& profile);

}  // namespace quintet::diameter
