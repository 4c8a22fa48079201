// Writes vectors straight into the output. It uses no JSON library, because this is the hot path
// and nothing in a vector needs escaping.
#pragma once

#include <string>

#include "auc/vectors/vector_batch.hpp"

namespace quintet::rest {

/// Appends {"imsi": ..., "type": ..., "vectors": [...]}.
void append_vectors(std::string& out, auc::Imsi imsi, auc::VectorType type,
                    std::span<const auc::Vector> vectors);

/// Appends the same, or the error, for each item of the slice. Commas separate the batch's items.
void append_results(std::string& out, const auc::VectorBatch& batch, auc::Slice slice);

/// Returns how many bytes to reserve for `items` results that have `vectors` in all. It is a little
/// more than they need.
constexpr std::size_t results_json_size(std::size_t items, std::size_t vectors) {
  return 64 * (items + 1) + 248 * vectors;
}

}  // namespace quintet::rest
