#include "auc/vectors/admission.hpp"

namespace quintet::auc {

Error Admission::Batch::refuse(Refusal refusal) {
  admission_.refusals_.add(refusal.limit);
  ++caller_.refusals;
  refusal.error.is_end_user_limit = options_.source != 0 && refusal.limit != Limit::client;
  return std::move(refusal.error);
}

Result<> Admission::admit(Caller& caller, Imsi imsi) {
  return charge(caller, imsi).and_then([&] { return authorise(caller, imsi); });
}

Result<> Admission::charge(Caller& caller, Imsi imsi, std::uint64_t source) {
  return take_token(caller, imsi, Paid::nothing, source);
}

Result<> Admission::charge_holder(Caller& caller, Imsi presumed, Imsi holder,
                                  std::uint64_t source) {
  if (presumed == holder) {
    return {};
  }
  {
    const std::lock_guard lock(holders_mutex_);
    recent_holders_[presumed.hash(0) % recent_holders_.size()] = {presumed, holder};
  }
  return take_token(caller, holder, Paid::client_only, source);
}

// Returns `imsi` itself, unless it is the placeholder of a name whose holder is known.
Imsi Admission::recent_holder_of(Imsi imsi) {
  if (!imsi.is_placeholder()) {
    return imsi;
  }
  const std::lock_guard lock(holders_mutex_);
  const NameHolder& entry = recent_holders_[imsi.hash(0) % recent_holders_.size()];
  return entry.placeholder == imsi ? entry.holder : imsi;
}

Result<> Admission::take_token(Caller& caller, Imsi imsi, Paid paid, std::uint64_t source) {
  std::optional<Error> error;
  Batch(*this, caller, {.source = source}).take_tokens(imsi, 1, paid, error);
  if (error) {
    timeline_.add_refusal(caller, recent_holder_of(imsi), *error);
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
