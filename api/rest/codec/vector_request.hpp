#pragma once

#include "api/rest/codec/json_body.hpp"
#include "api/rest/codec/query.hpp"
#include "auc/aka/vector.hpp"
#include "auc/identity/plmn.hpp"

namespace quintet::rest {

inline constexpr auto request_fields =
    auc::name_list("imsi", "type", "count", "resync", "plmn", "network_name");
inline constexpr auto resync_fields = auc::name_list("rand", "auts");

/// Reads every field except the IMSI. Any error is recorded in `fields`.
void read_request(ObjectReader& fields, auc::VectorRequest& request);
auc::Result<auc::VectorRequest> read_request(ObjectReader& fields, auc::Imsi imsi);
/// Reads the type and the network from a query. The request has no IMSI.
auc::Result<auc::VectorRequest> read_request(const Query& query);
/// Reads 001-01 or 00101. An error's detail completes the sentence "<field> ...".
auc::Result<auc::Plmn> parse_plmn(std::string digits);
auc::SyncFailure read_sync_failure(ObjectReader& fields);

}  // namespace quintet::rest
