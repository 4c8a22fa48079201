#pragma once

#include <algorithm>
#include <atomic>

#include "auc/base/clock.hpp"

namespace quintet::auc {

constexpr std::chrono::microseconds penalty_per_request{1000};

/// Slows down refused requests. Each one books a time slot that starts when the previous slot ends,
/// so that the requests of any number of connections are spread out in time. Thread-safe.
class PenaltyPacer {
 public:
  static constexpr std::chrono::seconds longest_wait{10};

  /// Books a time slot of this length, and returns how long it is until the slot begins.
  Clock::duration book(Clock::duration slot, Clock::time_point now) {
    Clock::time_point end = end_.load(std::memory_order_relaxed);
    while (
        !end_.compare_exchange_weak(end, std::min(std::max(end, now) + slot, now + longest_wait))) {
    }
    return std::max(end, now) - now;
  }

 private:
  std::atomic<Clock::time_point> end_{};
};

}  // namespace quintet::auc
