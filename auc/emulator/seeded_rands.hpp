// Makes each RAND from a seed, the IMSI and how many vectors that IMSI has had. So a run can be
// repeated, whatever the threads and the other subscribers do.
#pragma once

#include <mutex>
#include <unordered_map>

#include "auc/aka/vector.hpp"
#include "auc/base/text.hpp"
#include "auc/crypto/sha256.hpp"

namespace quintet::auc {

/// Thread-safe.
class SeededRands {
 public:
  explicit SeededRands(std::uint64_t seed) : seed_(seed) {}

  /// While this is held, a request can take its SQNs and its RANDs' numbers as one step.
  std::mutex& mutex() { return mutex_; }
  /// Returns the number of the first of `count` RANDs. The caller must hold the mutex.
  std::uint64_t take(Imsi imsi, std::size_t count) { return (counts_[imsi] += count) - count; }

  void fill(Imsi imsi, std::uint64_t number, std::span<Vector> vectors) const {
    for (Vector& vector : vectors) {
      const std::string input = fmt::format("{} rand {} {}", seed_, imsi.text(), number++);
      vector.rand = slice<0, 16>(Sha256().update(bytes_of(input)).finish());
    }
  }

  void reset() {
    const std::lock_guard lock(mutex_);
    counts_.clear();
  }

 private:
  const std::uint64_t seed_;
  std::mutex mutex_;
  std::unordered_map<Imsi, std::uint64_t> counts_;
};

}  // namespace quintet::auc
