#pragma once

#include <algorithm>
#include <utility>

#include "auc/base/clock.hpp"

namespace quintet::net {

using auc::Clock;

/// Decides how long an event loop may run low-priority tasks before it returns to other work. A
/// time slice is half as long as the wait before it, so those tasks get a third of a busy thread.
/// The shorter of the last two waits is used, because a single long wait may be only a stall.
class TimeSlice {
 public:
  static constexpr Clock::duration longest_slice = std::chrono::milliseconds(1);

  void begin_wait(Clock::time_point now) { waiting_since_ = now; }

  /// Returns the time at which the slice ends.
  Clock::time_point begin_slice(Clock::time_point now) {
    const Clock::duration earlier_wait = std::exchange(last_wait_, now - waiting_since_);
    return now + std::min({last_wait_ / 2, earlier_wait / 2, longest_slice});
  }

 private:
  Clock::time_point waiting_since_;
  Clock::duration last_wait_{};
};

}  // namespace quintet::net
