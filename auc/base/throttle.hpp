#pragma once

#include <algorithm>
#include <atomic>

#include "auc/base/clock.hpp"

namespace quintet::auc {

/// Lets `burst` events through at once, and then one in each interval, so that a flood of requests
/// cannot fill the log. Thread-safe.
class Throttle {
 public:
  explicit Throttle(int burst = 1, std::chrono::milliseconds interval = std::chrono::seconds(10))
      : interval_(interval), credit_((burst - 1) * interval) {}

  bool allows() {
    const auto now = Clock::now();
    auto next = next_.load(std::memory_order_relaxed);
    return now + credit_ >= next &&
           next_.compare_exchange_strong(next, std::max(next, now) + interval_);
  }

 private:
  std::chrono::milliseconds interval_;
  std::chrono::milliseconds credit_;
  std::atomic<Clock::time_point> next_{};
};

}  // namespace quintet::auc
