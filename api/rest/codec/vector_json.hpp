// Writes vectors straight into the output. It uses no JSON library, because this is the hot path
// and nothing in a vector needs escaping.
#pragma once

#include <string>

#include "auc/aka/vector.hpp"

namespace quintet::rest {

/// Appends {"imsi": ..., "type": ..., "vectors": [...]}.
void append_vectors(std::string& out, const auc::VectorRequest& request,
                    std::span<const auc::Vector> vectors);

/// Returns how many bytes to reserve for `count` vectors, which is a little more than they need.
constexpr std::size_t vectors_json_size(std::size_t count) {
  return 64 + 248 * count;
}

}  // namespace quintet::rest
