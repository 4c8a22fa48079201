#pragma once

#include <bit>
#include <map>

#include "auc/base/clock.hpp"
#include "auc/identity/imsi.hpp"

namespace quintet::load {

using auc::Clock;

/// Counts times in constant memory, to within a sixty-fourth.
class Histogram {
 public:
  void add(std::uint64_t microseconds) {
    const unsigned shift =
        std::max<unsigned>(std::bit_width(microseconds), exact_bits) - exact_bits;
    ++counts_.at(shift * steps + (microseconds >> shift));
    ++total_;
  }

  std::uint64_t total() const { return total_; }

  std::uint64_t count_below(std::uint64_t microseconds) const {
    std::uint64_t count = 0;
    for (std::size_t i = 0; i < counts_.size() && start_of(i) < microseconds; ++i) {
      count += counts_[i];
    }
    return count;
  }

  /// Returns the time that this fraction of all do not exceed, or 0 if there are none.
  std::uint64_t quantile(double fraction) const {
    std::uint64_t count = 0;
    for (std::size_t i = 0; i < counts_.size(); ++i) {
      count += counts_[i];
      if (static_cast<double>(count) >= fraction * static_cast<double>(total_)) {
        return start_of(i);
      }
    }
    return 0;
  }

 private:
  static constexpr unsigned exact_bits = 7;
  static constexpr std::size_t steps = 1 << (exact_bits - 1);  // In each doubling.

  static std::uint64_t start_of(std::size_t index) {
    const std::size_t shift = std::max<std::size_t>(index / steps, 1) - 1;
    return (index - shift * steps) << shift;
  }

  std::array<std::uint64_t, 48 * steps> counts_{};
  std::uint64_t total_ = 0;
};

struct Report {
  struct Failures {
    std::uint64_t count = 0;
    std::vector<auc::Imsi> some;
  };

  std::uint64_t requests = 0;
  std::uint64_t ok = 0;
  std::uint64_t resyncs = 0;
  std::map<std::string, Failures, std::less<>> failed;
  /// It has the requests that were answered, from when each was due.
  Histogram latency;
  std::chrono::duration<double> elapsed{};
  /// How long the tool had nothing to do but wait.
  std::chrono::duration<double> idle{};
  /// How long a request was due, and had to wait for a connection or a card.
  std::chrono::duration<double> held_up{};

  /// Returns the answers a second.
  double rate() const { return static_cast<double>(latency.total()) / elapsed.count(); }
  bool was_held_up() const { return held_up > elapsed / 10; }
  bool was_saturated() const {
    return elapsed > std::chrono::milliseconds(500) && idle < elapsed / 10;
  }
};

}  // namespace quintet::load
