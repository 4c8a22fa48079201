// Converts a service profile to and from Open5GS's form, which has `ambr`, and a `slice` list with
// a `session` for each APN.
#pragma once

#include <boost/json/object.hpp>

#include "auc/subscriber/service_profile.hpp"
#include "storage/json/object_reader.hpp"

namespace quintet::sims::open5gs {

/// These two return JSON text in Quintet's own form, which the validator then checks.
std::string ambr_from(storage::Json ambr);
/// Before version 2.2, Open5GS had a list `pdn` of sessions in place of the slices.
std::string apns_from(storage::Json list, bool is_pdn);
/// Whether those two read the value at a path such as slice.session.name.
bool is_read(std::string_view path);

/// Returns the `ambr` and `slice` members of an Open5GS subscriber. An APN `ims` that has no rules
/// gets those that a call needs. With `is_for_pcrf` it also gets the priority that the PCRF needs.
boost::json::object members_for(const auc::ServiceProfile& service, bool is_for_pcrf);

}  // namespace quintet::sims::open5gs
