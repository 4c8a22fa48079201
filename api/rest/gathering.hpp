// One client's requests for vectors that arrive together, on different connections of one thread,
// go down the vector path as one batch. Their cache misses then overlap, and they fill the kernel's
// lanes. Nothing waits for a timer, and no client waits for another's batch.
#pragma once

#include "api/rest/call.hpp"

namespace quintet::rest {

/// Answers `call` with item `i` of `batch`, which may be another call's.
using Answer = void (*)(Call& call, const auc::VectorBatch& batch, std::size_t i);

/// Issues `request` once its thread has read all that has arrived, and then calls `answer`.
void gather(Call& call, auc::VectorRequest request, Answer answer);

}  // namespace quintet::rest
