// Decides which of a file's rates and APNs become a subscriber's own. Other programs have no named
// profiles, so their files spell out what Quintet would take from one.
#pragma once

#include "auc/subscriber/profiles.hpp"
#include "storage/sim_files/validator.hpp"

namespace quintet::sims {

/// Applies srsRAN's columns, which give a subscriber APNs of its own only if they differ from those
/// that it has.
auc::Result<auc::Subscriber> with_first_apn(const Entry& entry, auc::Subscriber subscriber,
                                            const auc::Profiles& profiles);

/// Leaves the rates and the APNs that `entry` gives to the subscriber's profile, if it has the
/// same.
void inherit_what_is_equal(const Entry& entry, auc::Subscriber& subscriber,
                           const auc::Profiles& profiles);

}  // namespace quintet::sims
