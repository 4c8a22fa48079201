// Decodes the body of POST /v1/vectors.
#pragma once

#include "auc/vectors/vector_batch.hpp"

namespace quintet::rest {

/// Adds the items to an empty batch. An invalid item is refused without affecting the others.
auc::Result<> read_bulk_request(std::string& body, auc::VectorBatch& batch);

// `read_bulk_request` tries the first of these two, and falls back to the second. They are declared
// here so that a test can compare them.

/// Reads the usual body, whose items are valid and have the same text but for their IMSIs, without
/// parsing each item. For any other body it returns false, and adds nothing.
bool read_repeated_items(std::string_view body, auc::VectorBatch& batch);
auc::Result<> read_any_items(std::string& body, auc::VectorBatch& batch);

}  // namespace quintet::rest
