#pragma once

#include <atomic>
#include <chrono>

namespace quintet::auc {

/// Lets one event through in each interval, so that a flood cannot flood the log. Thread-safe.
class Throttle {
 public:
  bool allows() {
    const auto now = std::chrono::steady_clock::now();
    auto next = next_.load(std::memory_order_relaxed);
    return now >= next && next_.compare_exchange_strong(next, now + interval);
  }

 private:
  static constexpr std::chrono::seconds interval{10};
  std::atomic<std::chrono::steady_clock::time_point> next_{};
};

}  // namespace quintet::auc
