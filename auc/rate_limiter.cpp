#include "auc/rate_limiter.hpp"

#include "auc/random.hpp"

namespace quintet::auc {
namespace {

Clock::duration token_time(std::uint64_t rate) {
  const Clock::duration second = std::chrono::seconds(1);
  return rate == 0 ? Clock::duration::zero() : second / static_cast<Clock::rep>(rate);
}

std::string describe(Limit limit, std::uint64_t rate) {
  return limit == Limit::client
             ? fmt::format(
                   "the client limit of {} vectors a second (--client-rate, or this "
                   "client's rate)",
                   rate)
             : fmt::format("the subscriber limit of {} vectors a second (--subscriber-rate)", rate);
}

}  // namespace

RateLimiter::RateLimiter(Rates rates)
    : rules_{Rule{rates.client, token_time(rates.client)},
             Rule{rates.subscriber, token_time(rates.subscriber)}},
      seed_(random_value<std::uint64_t>()) {}

std::optional<Refusal> RateLimiter::charge(Imsi imsi, unsigned count, Clock::time_point now) {
  Bucket& bucket = bucket_for(imsi);
  const Clock::time_point client =
      std::max(client_full_at_, now) + count * rule(Limit::client).token;
  const Clock::time_point subscriber = (bucket.imsi == imsi ? std::max(bucket.full_at, now) : now) +
                                       count * rule(Limit::subscriber).token;
  // Where both run dry, name the one with the longer wait.
  const Clock::duration wait = std::max(client, subscriber) - (now + burst);
  if (wait > Clock::duration::zero()) {
    return refusal(client > subscriber ? Limit::client : Limit::subscriber, count, wait);
  }
  client_full_at_ = client;
  bucket = {imsi, subscriber};
  return std::nullopt;
}

// The IMSI's own bucket, or else the fullest of its set, to be forgotten. That is nearly always a
// full one. A drained bucket outlasts any scan of other IMSIs, and the seed hides which share a
// set.
RateLimiter::Bucket& RateLimiter::bucket_for(Imsi imsi) {
  sets_.resize(set_count);  // on first use: many clients never ask for a vector
  auto& buckets = sets_[imsi.hash(seed_) % set_count].buckets;
  Bucket* fullest = buckets.data();
  for (Bucket& bucket : buckets) {
    if (bucket.imsi == imsi) {
      return bucket;
    }
    fullest = bucket.full_at < fullest->full_at ? &bucket : fullest;
  }
  return *fullest;
}

Result<> RateLimiter::could_hold(Limit limit, std::uint64_t count) const {
  const std::uint64_t rate = rule(limit).rate;
  const std::uint64_t capacity = rate * burst.count();
  if (rate != 0 && count > capacity) {
    return invalid("a count of {} vectors is more than {} allows at once, which is {}", count,
                   describe(limit, rate), capacity);
  }
  return {};
}

Refusal RateLimiter::refusal(Limit limit, unsigned count, Clock::duration wait) const {
  for (const Limit each : {Limit::client, Limit::subscriber}) {
    if (const Result<> fits = could_hold(each, count); !fits) {
      return {each, fits.error()};
    }
  }
  return {limit,
          {Code::rate_limited, "over " + describe(limit, rule(limit).rate) + "; wait, or raise it",
           std::chrono::ceil<std::chrono::seconds>(wait)}};
}

}  // namespace quintet::auc
