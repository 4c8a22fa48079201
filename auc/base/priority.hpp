// A flood can keep a background thread busy, and that thread may share a core with an event loop.
#pragma once

#include <thread>

#include "auc/base/clock.hpp"

namespace quintet::auc {

/// A thread's priority. Each value is a nice value, so a higher number is a lower priority. An
/// event loop takes the core more surely from a thread of a lower priority.
enum class ThreadPriority {
  ordinary = 0,
  reduced = 5,  ///< It gets a quarter of a core that it shares with a busy loop.
  low = 10,     ///< It gets a tenth.
  lowest = 15,  ///< It gets a thirtieth.
};

void set_thread_priority(ThreadPriority priority);

/// A thread that must react quickly, such as an event loop, calls this once. From Linux 6.12 on, a
/// thread that has asked for short time slices takes the core as soon as it wakes
/// (sched_setattr(2)). Its share of the core stays the same.
void ask_for_short_time_slices();

/// A background thread calls this often during long work. An older Linux may otherwise let it keep
/// its core for milliseconds while an event loop waits, whatever its priority.
inline void give_way_to_event_loops() {
  constexpr std::chrono::microseconds longest_run{50};
  thread_local Clock::time_point next;
  if (Clock::now() >= next) {
    std::this_thread::yield();
    next = Clock::now() + longest_run;
  }
}

}  // namespace quintet::auc
