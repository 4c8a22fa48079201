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

Result<> Admission::charge(Caller& caller, Imsi imsi, Paid paid, std::uint64_t source) {
  std::optional<Error> error;
  Batch(*this, caller, {.source = source}).take_tokens(imsi, 1, paid, error);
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
