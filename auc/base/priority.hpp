// A flood can keep a background thread busy, and that thread may share a core with an event loop.
#pragma once

#include <thread>
#include <tuple>

#include <unistd.h>

#include "auc/base/clock.hpp"

namespace quintet::auc {

/// Leaves this thread a quarter of a core that it shares. On Linux, a nice value belongs to one
/// thread.
inline void lower_thread_priority() {
  std::ignore = nice(5);
}

/// A background thread calls this often during long work. Linux may otherwise let it keep its core
/// for milliseconds while an event loop waits, whatever its priority.
inline void give_way_to_event_loops() {
  constexpr std::chrono::microseconds longest_run{50};
  thread_local Clock::time_point next;
  if (Clock::now() >= next) {
    std::this_thread::yield();
    next = Clock::now() + longest_run;
  }
}

}  // namespace quintet::auc
