#pragma once

#include <boost/json/object.hpp>

#include "api/rest/fields.hpp"
#include "auc/provisioning.hpp"

namespace quintet::rest {

inline constexpr auto subscriber_fields = auc::name_list(
    "imsi", "k", "opc", "op", "algorithm", "amf", "sqn", "ind_bits", "delta", "res_bytes",
    "milenage", "keccak_iterations", "enabled", "name", "msisdn", "iccid", "impi", "impu");

/// All but the IMSI. A null sets a field to its default; the keys and the counter have none.
auc::Result<auc::SubscriberFields> read_subscriber(Fields& fields);

/// Never the keys or the constants.
boost::json::object to_json(const auc::Subscriber& subscriber);

}  // namespace quintet::rest
