// Decodes the request and encodes the answer of POST /v1/vectors/packed.
#pragma once

#include "api/rest/codec/query.hpp"
#include "auc/vectors/vector_batch.hpp"

namespace quintet::rest {

/// Adds a request for each line of `body`. A line that is no IMSI is refused without affecting the
/// others.
auc::Result<> read_packed_request(const Query& query, std::string_view body,
                                  auc::VectorBatch& batch);

void append_packed(std::string& out, const auc::VectorBatch& batch, auc::Slice slice);

}  // namespace quintet::rest
