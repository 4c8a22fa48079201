// Converts a service profile to and from Open5GS's form, which has `ambr`, and a `slice` list with
// a `session` for each APN.
#pragma once

#include <boost/json/object.hpp>

#include "auc/subscriber/service_profile.hpp"
#include "storage/json/object_reader.hpp"

namespace quintet::sims::open5gs {

/// These two return JSON text in Quintet's own form, which the validator then checks.
std::string ambr_from(storage::Json ambr);
std::string apns_from(storage::Json slices);

/// Returns the `ambr` and `slice` members of an Open5GS subscriber.
boost::json::object members_for(const auc::ServiceProfile& service);

}  // namespace quintet::sims::open5gs
