// Open5GS's form of a service profile: `ambr`, and a `slice` list with a `session` for each APN.
#pragma once

#include <boost/json/object.hpp>

#include "auc/subscriber/service_profile.hpp"
#include "storage/json/object_reader.hpp"

namespace quintet::sims::open5gs {

/// These give our own JSON, for the validator to judge.
std::string ambr_from(storage::Json ambr);
std::string apns_from(storage::Json slices);

/// `ambr` and `slice`.
boost::json::object members_for(const auc::ServiceProfile& service);

}  // namespace quintet::sims::open5gs
