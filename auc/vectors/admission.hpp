// Holds each request to its caller's rate limits and rights. Every service asks here before it
// touches the store, so a refusal costs no SQN and no query, and an unknown IMSI costs tokens.
#pragma once

#include "auc/aka/reservation_batch.hpp"
#include "auc/base/counters.hpp"
#include "auc/history/timeline.hpp"

namespace quintet::auc {

/// How a request is charged, besides to its client and its subscriber.
struct ChargeOptions {
  std::uint64_t source = 0;  ///< A keyed hash of the end user's address, or 0 if it is unknown.
  bool is_free = false;
};

/// Thread-safe.
class Admission {
 public:
  explicit Admission(Timeline& timeline) : timeline_(timeline) {}

  /// Takes a token for each vector of the batch, under one lock and at one time, and checks the
  /// caller's rights. It refuses the requests that fail.
  void admit(Caller& caller, ReservationBatch& batch, ChargeOptions options);

  // These three put a refusal on the timeline.

  /// Takes one token and checks the caller's rights, for a request that asks for no vector.
  Result<> admit(Caller& caller, Imsi imsi, std::uint64_t source = 0);
  /// Takes a token for asking the store whose name something is. `presumed` stands for the name.
  /// The request is admitted as any other once its subscriber is known.
  Result<> admit_lookup(Caller& caller, Imsi presumed, std::uint64_t source = 0);
  /// Checks only that the subscriber is within the caller's IMSI prefixes.
  Result<> authorise(const Caller& caller, Imsi imsi);

  /// How many requests each limit has refused.
  const ShardedCounters<names<Limit>.size()>& refusals() const { return refusals_; }

 private:
  Result<> take_token(Caller& caller, RateLimiter& limiter, Imsi imsi, std::uint64_t source);
  void take_tokens(Caller& caller, ReservationBatch& batch, std::uint64_t source);
  Error count(Caller& caller, Refusal refusal, std::uint64_t source);

  Timeline& timeline_;
  ShardedCounters<names<Limit>.size()> refusals_;
};

}  // namespace quintet::auc
