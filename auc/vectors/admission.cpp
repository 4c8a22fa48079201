#include "auc/vectors/admission.hpp"

namespace quintet::auc {

Error Admission::Batch::refuse(Refusal refusal) {
  admission_.refusals_.add(refusal.limit);
  ++caller_.refusals;
  refusal.error.is_end_user_limit = options_.source != 0 && refusal.limit != Limit::client;
  return std::move(refusal.error);
}

Result<> Admission::admit(Caller& caller, Imsi imsi) {
  return take_token(caller, caller.limiter, imsi, 0).and_then([&] {
    return authorise(caller, imsi);
  });
}

Result<> Admission::admit_lookup(Caller& caller, Imsi presumed, std::uint64_t source) {
  return take_token(caller, caller.lookup_limiter, presumed, source);
}

Result<> Admission::take_token(Caller& caller, RateLimiter& limiter, Imsi imsi,
                               std::uint64_t source) {
  std::optional<Error> error;
  Batch(*this, caller, {.source = source}).take_tokens(limiter, imsi, 1, error);
  if (error) {
    timeline_.add_refusal(caller, imsi, *error);
    return fail(std::move(*error));
  }
  return {};
}

Result<> Admission::authorise(const Caller& caller, Imsi imsi) {
  Result<> allowed = caller.client.may_ask({.imsi = imsi, .count = 0});
  if (!allowed) {
    timeline_.add_refusal(caller, imsi, allowed.error());
  }
  return allowed;
}

}  // namespace quintet::auc
