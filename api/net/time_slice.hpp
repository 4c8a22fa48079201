#pragma once

#include <algorithm>
#include <utility>

#include "auc/base/clock.hpp"

namespace quintet::net {

using auc::Clock;

/// Says how long a turn of long work may go on. So that such work gets a third of a busy thread,
/// that is half as long as the turn was waited for. One long wait alone is a mere stall.
class TimeSlice {
 public:
  static constexpr Clock::duration longest_slice = std::chrono::milliseconds(1);

  void begin_wait(Clock::time_point now) { waiting_since_ = now; }

  /// Returns when the turn is over.
  Clock::time_point begin_slice(Clock::time_point now) {
    const Clock::duration earlier_wait = std::exchange(last_wait_, now - waiting_since_);
    return now + std::min({last_wait_ / 2, earlier_wait / 2, longest_slice});
  }

 private:
  Clock::time_point waiting_since_;
  Clock::duration last_wait_{};
};

}  // namespace quintet::net
