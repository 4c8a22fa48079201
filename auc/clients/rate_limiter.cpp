#include "auc/clients/rate_limiter.hpp"

#include "auc/crypto/random.hpp"

namespace quintet::auc {
namespace {

Clock::duration token_time(std::uint64_t rate) {
  const Clock::duration second = std::chrono::seconds(1);
  return rate == 0 ? Clock::duration::zero() : second / static_cast<Clock::rep>(rate);
}

std::string describe(Limit limit, std::uint64_t rate) {
  switch (limit) {
    case Limit::client:
      return fmt::format(
          "the client limit of {} vectors a second (--client-rate, or this client's rate)", rate);
    case Limit::subscriber:
      return fmt::format("the subscriber limit of {} vectors a second (--subscriber-rate)", rate);
    case Limit::source:
      return fmt::format("the source limit of {} challenges a second (--source-rate)", rate);
    case Limit::source_share:
      break;
  }
  return fmt::format(
      "the source limit for one subscriber, which --source-rate turns on. It is a fifth of the "
      "subscriber's {} vectors a second (--subscriber-rate)",
      rate);
}

}  // namespace

RateLimiter::RateLimiter(Rates rates, unsigned factor) : seed_(random_value<std::uint64_t>()) {
  constexpr std::size_t sets = 4096;  // 256 KiB
  const std::uint64_t shared = rates.source == 0 ? 0 : rates.subscriber;
  rules_ = {Rule{rates.client, token_time(rates.client), 1},
            Rule{rates.subscriber, token_time(rates.subscriber), sets},
            Rule{rates.source, token_time(rates.source), sets},
            Rule{shared, 5 * token_time(shared), sets}};
  for (std::size_t i = 0; i < rules_.size(); ++i) {
    rules_[i].token /= factor;
    rules_[i].message =
        fmt::format("over {}; wait, or raise it", describe(static_cast<Limit>(i), rules_[i].rate));
  }
}

std::optional<Refusal> RateLimiter::charge(Imsi imsi, unsigned count, Clock::time_point now,
                                           std::uint64_t source) {
  const std::uint64_t subscriber = imsi.hash(seed_);
  const std::array<std::uint64_t, names<Limit>.size()> keys{0, subscriber, source,
                                                            source ^ subscriber};
  const std::size_t used = source == 0 ? 2 : keys.size();
  std::array<Debit, keys.size()> debits;
  // If several buckets lack tokens, the refusal names the one with the longest wait.
  std::size_t longest = 0;
  for (std::size_t i = 0; i < used; ++i) {
    rules_[i].sets.resize(rules_[i].set_count);
    debits[i] = rules_[i].debit(keys[i], count, now);
    longest = debits[i].full_at >= debits[longest].full_at ? i : longest;
  }
  const Clock::duration wait = debits[longest].full_at - (now + burst);
  if (wait > Clock::duration::zero()) {
    return refusal(static_cast<Limit>(longest), count, wait);
  }
  for (std::size_t i = 0; i < used; ++i) {
    *debits[i].bucket = {keys[i], debits[i].full_at};
  }
  return std::nullopt;
}

Result<> RateLimiter::check_capacity(Limit limit, std::uint64_t count) const {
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
    if (const Result<> fits = check_capacity(each, count); !fits) {
      return {each, fits.error()};
    }
  }
  return {limit,
          {Code::rate_limited, rule(limit).message, std::chrono::ceil<std::chrono::seconds>(wait)}};
}

}  // namespace quintet::auc
