#pragma once

#include "api/rest/codec/json_body.hpp"
#include "auc/aka/vector.hpp"

namespace quintet::rest {

inline constexpr auto request_fields =
    auc::name_list("imsi", "type", "count", "resync", "plmn", "network_name");
inline constexpr auto resync_fields = auc::name_list("rand", "auts");

/// Reads every field except the IMSI. Any error is recorded in `fields`.
void read_request(ObjectReader& fields, auc::VectorRequest& request);
auc::Result<auc::VectorRequest> read_request(ObjectReader& fields, auc::Imsi imsi);
auc::SyncFailure read_sync_failure(ObjectReader& fields);

}  // namespace quintet::rest
