#pragma once

#include <boost/json/object.hpp>

#include "api/rest/json_body.hpp"
#include "auc/provisioning.hpp"

namespace quintet::rest {

inline constexpr auto subscriber_fields =
    auc::name_list("imsi", "k", "opc", "op", "algorithm", "amf", "sqn", "ind_bits", "delta",
                   "res_bytes", "milenage", "keccak_iterations", "enabled", "name", "msisdn",
                   "iccid", "impi", "impu", "ambr", "apns", "ifc", "registrations", "imei");

/// All but the IMSI. A null sets a field to its default; the keys and the counter have none.
/// `registrations` and `imei` are passed over, so that what was shown can be sent back.
auc::Result<auc::SubscriberFields> read_subscriber(Fields& fields);

/// As RFC 3339 has it, in UTC.
std::string time_text(std::int64_t unix_time);

/// Never the keys or the constants.
boost::json::object to_json(const auc::Subscriber& subscriber);

}  // namespace quintet::rest
