// One client's token buckets: one for all its vectors, one for each subscriber that it asks about,
// and for Digest one for each source, and one for each pair of source and subscriber.
//
// A bucket is stored as the time at which it will be full again. A full bucket then needs no
// memory, so a fixed table holds the few that are not full. Clients share no buckets, so a flood
// hurts only the client that sends it.
#pragma once

#include <array>
#include <vector>

#include "auc/base/clock.hpp"
#include "auc/base/error.hpp"
#include "auc/base/names.hpp"
#include "auc/identity/imsi.hpp"

namespace quintet::auc {

/// The rate limits, in vectors a second. 0 means no limit.
struct Rates {
  std::uint64_t client = 100'000;
  std::uint64_t subscriber = 30;
  std::uint64_t source = 100;
};

enum class Limit { client, subscriber, source, source_share };
template <>
inline constexpr auto names<Limit> = name_list("client", "subscriber", "source", "source_share");

struct Refusal {
  Limit limit;
  Error error;  ///< rate_limited, or invalid_request where waiting would not help
};

/// Not thread-safe, except for `check_capacity`.
class RateLimiter {
 public:
  static constexpr std::chrono::seconds burst{10};

  /// Each bucket holds and gains `factor` times the tokens of its rate.
  explicit RateLimiter(Rates rates, unsigned factor = 1);

  /// Takes `count` tokens from each bucket, or from none if any bucket has too few. `source` is a
  /// keyed hash of the end user's address, or 0 if that is unknown.
  std::optional<Refusal> charge(Imsi imsi, unsigned count, Clock::time_point now,
                                std::uint64_t source = 0);

  /// Does what a `charge` without a source does if it succeeds, but much faster. If it returns
  /// false, it has changed nothing, and the caller must call `charge`.
  [[gnu::always_inline]] bool try_charge(Imsi imsi, unsigned count, Clock::time_point now) {
    Rule& of_client = rules_[static_cast<std::size_t>(Limit::client)];
    Rule& of_subscriber = rules_[static_cast<std::size_t>(Limit::subscriber)];
    if (of_subscriber.sets.empty()) {
      return false;
    }
    Bucket& own = of_client.sets.front().buckets.front();
    const Clock::time_point full_at = std::max(own.full_at, now) + count * of_client.token;
    const std::uint64_t key = imsi.hash(seed_);
    const Debit subscribers = of_subscriber.debit(key, count, now);
    if (full_at > now + burst || subscribers.full_at > now + burst) {
      return false;
    }
    own.full_at = full_at;
    subscribers.bucket->key = key;
    subscribers.bucket->full_at = subscribers.full_at;
    return true;
  }

  /// Starts to fetch the subscriber's bucket from memory, for a `charge` that is soon to come.
  /// Unless it is inlined first, GCC drops the call as having no effect.
  [[gnu::always_inline]] void prefetch(Imsi imsi) const {
    const std::vector<Set>& sets = rule(Limit::subscriber).sets;
    if (!sets.empty()) {
      __builtin_prefetch(&sets[imsi.hash(seed_) & (sets.size() - 1)], 1);
    }
  }

  /// Fails if even a full bucket has fewer than `count` tokens, so that waiting would not help.
  Result<> check_capacity(Limit limit, std::uint64_t count) const;

 private:
  struct Bucket {
    std::uint64_t key;
    Clock::time_point full_at;
  };
  struct alignas(64) Set {
    std::array<Bucket, 4> buckets;
  };
  struct Debit {
    Bucket* bucket;
    Clock::time_point full_at;  ///< What the bucket holds afterwards.
  };
  struct Rule {
    std::uint64_t rate;
    Clock::duration token;  ///< The time that it takes to refill one token.
    std::size_t set_count;
    std::vector<Set> sets;  ///< It is allocated on first use, because many clients never need it.
    /// The message of a refusal. It is formatted once, because a flood needs it often.
    std::string message;

    // Uses the key's own bucket, or else the fullest bucket of its set, which the key replaces.
    // That bucket is nearly always full, so nothing is lost. A caller cannot evict its drained
    // bucket by scanning other keys, and the keyed hash hides which keys share a set.
    [[gnu::always_inline]] Debit debit(std::uint64_t key, unsigned count, Clock::time_point now) {
      auto& buckets = sets[key & (set_count - 1)].buckets;
      for (Bucket& bucket : buckets) {
        if (bucket.key == key) {
          return {&bucket, std::max(bucket.full_at, now) + count * token};
        }
      }
      // The CPU could not predict a branch here, so the comparisons are used as numbers.
      const auto fuller = [&](std::size_t one, std::size_t other) {
        return one + (other - one) *
                         static_cast<std::size_t>(buckets[other].full_at < buckets[one].full_at);
      };
      return {&buckets[fuller(fuller(0, 1), fuller(2, 3))], now + count * token};
    }
  };

  const Rule& rule(Limit limit) const { return rules_[static_cast<std::size_t>(limit)]; }
  Refusal refusal(Limit limit, unsigned count, Clock::duration wait) const;

  std::array<Rule, names<Limit>.size()> rules_;
  std::uint64_t seed_;
};

}  // namespace quintet::auc
