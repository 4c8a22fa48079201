// One client's token buckets: one for all its vectors, and one for each subscriber that it asks
// about.
//
// A bucket is kept as the time at which it will be full again. A full bucket then needs no memory,
// so a fixed table holds the few that are not. Clients share nothing, so a flood hurts only its
// own.
#pragma once

#include <array>
#include <chrono>
#include <vector>

#include "auc/error.hpp"
#include "auc/imsi.hpp"
#include "auc/names.hpp"

namespace quintet::auc {

using Clock = std::chrono::steady_clock;

/// Vectors a second. 0 is no limit.
struct Rates {
  std::uint64_t client = 100'000;
  std::uint64_t subscriber = 30;
};

enum class Limit { client, subscriber };
template <>
inline constexpr auto names<Limit> = name_list("client", "subscriber");

struct Refusal {
  Limit limit;
  Error error;  ///< rate_limited, or invalid_request where waiting would not help
};

/// Not thread-safe, except for `could_hold`.
class RateLimiter {
 public:
  static constexpr std::chrono::seconds burst{10};

  explicit RateLimiter(Rates rates);

  /// Takes `count` tokens from both buckets, or from neither.
  std::optional<Refusal> charge(Imsi imsi, unsigned count, Clock::time_point now);

  /// Whether a full bucket has `count` tokens.
  Result<> could_hold(Limit limit, std::uint64_t count) const;

 private:
  struct Rule {
    std::uint64_t rate;
    Clock::duration token;  ///< the time in which one token returns
  };
  struct Bucket {
    Imsi imsi;
    Clock::time_point full_at;
  };
  struct alignas(64) Set {
    std::array<Bucket, 4> buckets;
  };
  static constexpr std::size_t set_count = 4096;  // 256 KiB

  const Rule& rule(Limit limit) const { return rules_[static_cast<std::size_t>(limit)]; }
  Bucket& bucket_for(Imsi imsi);
  Refusal refusal(Limit limit, unsigned count, Clock::duration wait) const;

  std::array<Rule, 2> rules_;
  std::uint64_t seed_;
  Clock::time_point client_full_at_;
  std::vector<Set> sets_;
};

}  // namespace quintet::auc
