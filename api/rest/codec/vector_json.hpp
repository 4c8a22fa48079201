// Writes vectors straight into the output. No JSON library: this is the hot path, and nothing in a
// vector needs escaping.
#pragma once

#include <string>

#include "auc/aka/vector.hpp"

namespace quintet::rest {

/// Appends {"imsi": ..., "type": ..., "vectors": [...]}.
void append_vectors(std::string& out, const auc::VectorRequest& request,
                    std::span<const auc::Vector> vectors);

/// How much memory to set aside for `count` vectors. It is a little more than they take.
constexpr std::size_t vectors_json_size(std::size_t count) {
  return 64 + 248 * count;
}

}  // namespace quintet::rest
