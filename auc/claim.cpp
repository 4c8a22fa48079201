#include "auc/claim.hpp"

namespace quintet::auc {
namespace {

// SQN_MS, if the card that has these keys made the AUTS (TS 33.102 6.3.3).
std::optional<Sqn> open_auts(const SyncFailure& failure, const Credentials& credentials,
                             milenage::Kernel kernel) {
  milenage::SqnAmf sqn_amf{};
  const milenage::Inputs inputs{{&credentials.k, 1},
                                {&credentials.opc, 1},
                                {&failure.rand, 1},
                                {&sqn_amf, 1},
                                credentials.constants.get()};
  milenage::Ak ak{};
  kernel.f5_star(inputs, {&ak, 1});
  const Bytes<6> sqn_ms = slice<0, 6>(failure.auts) ^ ak;

  sqn_amf = concat(sqn_ms, Amf{});  // MAC-S takes AMF 0000, whatever the subscriber's is
  milenage::Mac xmac_s{};
  kernel.f1_star(inputs, {&xmac_s, 1});
  if (!equal_in_constant_time(xmac_s, slice<6, 8>(failure.auts))) {
    return std::nullopt;
  }
  return to_sqn(sqn_ms);
}

}  // namespace

void settle(Claim& claim, Sqn& counter, milenage::Kernel kernel) {
  const SqnScheme& scheme = claim.credentials.scheme;
  if (!claim.credentials.enabled) {
    claim.error = {Code::subscriber_disabled, "this subscriber is disabled; set enabled to true"};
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
    const std::optional<Sqn> sqn_ms = open_auts(*claim.sync_failure, claim.credentials, kernel);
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
      resync = {is_allowed ? action : ResyncAction::unchanged, *sqn_ms};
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
