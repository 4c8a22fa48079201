#include "auc/claim.hpp"

#include "auc/aka.hpp"

namespace quintet::auc {

void settle(Claim& claim, Sqn& counter, milenage::Kernel kernel) {
  const SqnScheme& scheme = claim.credentials.scheme;
  if (!claim.credentials.enabled) {
    claim.error = subscriber_disabled();
    return;
  }

  if (!claim.credentials.is_standard_milenage()) {
    const Result<> served = check_serves(claim.credentials, claim.type).and_then([&] {
      return check_serves(claim.credentials, claim.sync_failure ? VectorType::umts : claim.type);
    });
    if (!served) {
      claim.error = served.error();
      return;
    }
  }
  if (claim.needs_short_res && claim.credentials.res_bytes > sizeof(Block)) {
    claim.error = {Code::unsupported_vector_type,
                   "this card's res_bytes is 32, and this interface carries at most 16"};
    return;
  }
  if (claim.needs_long_res && claim.credentials.res_bytes <= 4) {
    claim.error = {Code::invalid_request,
                   "max_uses above 1 and -sess are not for AKAv1 with this subscriber, whose RES "
                   "has only 32 bits; use AKAv2"};
    return;
  }

  Sqn base = counter;
  std::optional<Resync> resync;
  if (claim.sync_failure) {
    const std::optional<Sqn> sqn_ms =
        Aka(claim.credentials, kernel)
            .open_auts(claim.sync_failure->rand, claim.sync_failure->auts);
    const bool is_expected = claim.sync_failure->is_expected;
    if (!sqn_ms && is_expected) {
      claim.error = {Code::invalid_auts,
                     "auts has a wrong MAC-S; check that rand is that of the refused vector, and "
                     "that k and opc match the card"};
      return;
    }
    if (sqn_ms) {
      const ResyncAction action = resync_action(scheme, counter, *sqn_ms);
      const bool is_allowed = is_expected || action == ResyncAction::raised;
      resync = {is_allowed ? action : ResyncAction::unchanged, *sqn_ms, counter};
      base = resync->action == ResyncAction::unchanged ? counter : *sqn_ms;
    }
  }

  if (claim.seq_count > scheme.seq_left(base)) {
    claim.error = {Code::sqn_exhausted,
                   fmt::format("sqn has room for {} more vectors and never wraps; give the "
                               "subscriber a new key and set its sqn to 0",
                               scheme.seq_left(base))};
    return;
  }
  claim.base = base;
  claim.resync = resync;
  counter = claim.seq_count == 0 ? base : scheme.after(base, claim.seq_count, claim.ind);
}

}  // namespace quintet::auc
