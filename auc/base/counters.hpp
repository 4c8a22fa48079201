// Counters for the metrics. Each thread adds to cache lines of its own, and a reader sums them.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>

namespace quintet::auc {

inline std::size_t thread_number() {
  static std::atomic<std::size_t> threads = 0;
  thread_local const std::size_t number = threads++;
  return number;
}

/// N counters, indexed by number or by an enum.
template <std::size_t N>
class ShardedCounters {
 public:
  void add(auto index, std::uint64_t amount = 1) {
    auto& counts = shards_[thread_number() % shards_.size()].counts;
    counts[static_cast<std::size_t>(index)].fetch_add(amount, std::memory_order_relaxed);
  }

  std::uint64_t total(auto index) const {
    std::uint64_t sum = 0;
    for (const Shard& shard : shards_) {
      sum += shard.counts[static_cast<std::size_t>(index)].load(std::memory_order_relaxed);
    }
    return sum;
  }

  std::uint64_t sum() const {
    std::uint64_t all = 0;
    for (std::size_t index = 0; index < N; ++index) {
      all += total(index);
    }
    return all;
  }

 private:
  struct alignas(64) Shard {
    std::array<std::atomic<std::uint64_t>, N> counts{};
  };
  std::array<Shard, 32> shards_;
};

class LatencyHistogram {
 public:
  /// Upper bounds in microseconds. One more bucket takes whatever is slower.
  static constexpr std::array bounds{10,     25,      50,      100,       250,
                                     500,    1'000,   2'500,   5'000,     10'000,
                                     25'000, 100'000, 250'000, 1'000'000, 10'000'000};
  static constexpr std::size_t bucket_count = bounds.size() + 1;

  void observe(std::chrono::nanoseconds time) {
    const auto microseconds = std::chrono::ceil<std::chrono::microseconds>(time).count();
    counters_.add(std::ranges::lower_bound(bounds, microseconds) - bounds.begin());
    counters_.add(bucket_count, time.count());
  }

  std::uint64_t count(std::size_t bucket) const { return counters_.total(bucket); }
  std::chrono::nanoseconds sum() const {
    return std::chrono::nanoseconds(counters_.total(bucket_count));
  }

 private:
  ShardedCounters<bucket_count + 1> counters_;  // The last counter holds the sum of times.
};

}  // namespace quintet::auc
