#include "auc/claim.hpp"

#include "auc/aka.hpp"

namespace quintet::auc {
namespace {

// TS 33.102 6.3.5. It moves the claim's base, and not yet the counter.
void resynchronise(Claim& claim, milenage::Kernel kernel) {
  const auto& [rand, auts, is_expected] = *claim.sync_failure;
  const std::optional<Sqn> sqn_ms = Aka(claim.credentials, kernel).open_auts(rand, auts);
  claim.resync.reset();
  if (sqn_ms) {
    const ResyncAction action = resync_action(claim.credentials.scheme, claim.base, *sqn_ms);
    const bool is_allowed = is_expected || action == ResyncAction::raised;
    claim.resync = {is_allowed ? action : ResyncAction::unchanged, *sqn_ms, claim.base};
    claim.base = claim.moved() ? *sqn_ms : claim.base;
  } else if (is_expected) {
    claim.error = {Code::invalid_auts,
                   "auts has a wrong MAC-S; check that rand is that of the refused vector, and "
                   "that k and opc match the card"};
  }
}

}  // namespace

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

  claim.base = counter;
  if (claim.sync_failure) {
    resynchronise(claim, kernel);
    if (claim.error) {
      return;
    }
  }
  if (claim.seq_count > scheme.seq_left(claim.base)) {
    claim.resync.reset();
    claim.error = {Code::sqn_exhausted,
                   fmt::format("sqn has room for {} more vectors and never wraps; give the "
                               "subscriber a new key and set its sqn to 0",
                               scheme.seq_left(claim.base))};
    return;
  }
  counter =
      claim.seq_count == 0 ? claim.base : scheme.after(claim.base, claim.seq_count, claim.ind);
}

}  // namespace quintet::auc
