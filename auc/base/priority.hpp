#pragma once

#include <tuple>

#include <unistd.h>

namespace quintet::auc {

/// A flood can keep a background thread busy, and that thread may share a core with an event loop.
/// After this call it still gets a quarter of that core. On Linux, a nice value belongs to one
/// thread.
inline void give_way_to_event_loops() {
  std::ignore = nice(5);
}

}  // namespace quintet::auc
