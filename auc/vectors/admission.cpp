#include "auc/vectors/admission.hpp"

namespace quintet::auc {

Error Admission::count(Caller& caller, Refusal refusal, std::uint64_t source) {
  refusals_.add(refusal.limit);
  ++caller.refusals;
  refusal.error.is_end_user_limit = source != 0 && refusal.limit != Limit::client;
  return std::move(refusal.error);
}

void Admission::admit(Caller& caller, ReservationBatch& batch, ChargeOptions options) {
  if (!options.is_free) {
    take_tokens(caller, batch, options.source);
  }
  for (std::size_t i = 0; caller.client.is_restricted() && i < batch.size(); ++i) {
    if (!batch.error(i)) {
      if (Result<> allowed = caller.client.may_ask(batch.request(i)); !allowed) {
        batch.refuse(i, std::move(allowed.error()));
      }
    }
  }
}

void Admission::take_tokens(Caller& caller, ReservationBatch& batch, std::uint64_t source) {
  constexpr std::size_t lookahead = 16;
  RateLimiter& limiter = caller.limiter;
  const Clock::time_point now = Clock::now();
  const std::lock_guard lock(caller.limiter_mutex);
  for (std::size_t i = 0, size = batch.size(); i < size; ++i) {
    if (i + lookahead < size) {
      limiter.prefetch(batch.imsi(i + lookahead));
    }
    const unsigned tokens = std::max(batch.pattern(i).count, 1U);
    if (batch.error(i) || (source == 0 && limiter.try_charge(batch.imsi(i), tokens, now))) {
      continue;
    }
    if (std::optional<Refusal> refusal = limiter.charge(batch.imsi(i), tokens, now, source)) {
      batch.refuse(i, count(caller, std::move(*refusal), source));
    }
  }
}

Result<> Admission::admit(Caller& caller, Imsi imsi, std::uint64_t source) {
  return take_token(caller, caller.limiter, imsi, source).and_then([&] {
    return authorise(caller, imsi);
  });
}

Result<> Admission::admit_lookup(Caller& caller, Imsi presumed, std::uint64_t source) {
  return take_token(caller, caller.lookup_limiter, presumed, source);
}

Result<> Admission::take_token(Caller& caller, RateLimiter& limiter, Imsi imsi,
                               std::uint64_t source) {
  std::unique_lock lock(caller.limiter_mutex);
  std::optional<Refusal> refusal = limiter.charge(imsi, 1, Clock::now(), source);
  lock.unlock();
  if (!refusal) {
    return {};
  }
  Error error = count(caller, std::move(*refusal), source);
  timeline_.add_refusal(caller, imsi, error);
  return fail(std::move(error));
}

Result<> Admission::authorise(const Caller& caller, Imsi imsi) {
  Result<> allowed = caller.client.may_ask({.imsi = imsi, .count = 0});
  if (!allowed) {
    timeline_.add_refusal(caller, imsi, allowed.error());
  }
  return allowed;
}

}  // namespace quintet::auc
