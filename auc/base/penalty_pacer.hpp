#pragma once

#include <algorithm>
#include <atomic>

#include "auc/base/clock.hpp"

namespace quintet::auc {

/// Hands out turns one after another, so that work from any number of connections is spread out in
/// time. Thread-safe.
class PenaltyPacer {
 public:
  static constexpr std::chrono::seconds longest_wait{10};

  /// Books a turn of this length, and returns how long it is until that begins.
  Clock::duration book(Clock::duration turn, Clock::time_point now) {
    Clock::time_point end = end_.load(std::memory_order_relaxed);
    while (
        !end_.compare_exchange_weak(end, std::min(std::max(end, now) + turn, now + longest_wait))) {
    }
    return std::max(end, now) - now;
  }

 private:
  std::atomic<Clock::time_point> end_{};
};

}  // namespace quintet::auc
