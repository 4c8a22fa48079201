#include "auc/aka/sqn_reservation.hpp"

#include "auc/aka/aka.hpp"

namespace quintet::auc {
namespace {

// Checks AUTS and applies TS 33.102 6.3.5. It moves only the reservation's base. The caller updates
// the counter later, once it knows that the reservation succeeds.
void resynchronise(SqnReservation& reservation, milenage::Kernel kernel) {
  const auto& [rand, auts, is_expected] = *reservation.sync_failure;
  const std::optional<Sqn> sqn_ms = Aka(reservation.credentials, kernel).open_auts(rand, auts);
  reservation.resync.reset();
  if (sqn_ms) {
    const ResyncAction action =
        resync_action(reservation.credentials.scheme, reservation.base, *sqn_ms);
    const bool is_allowed = is_expected || action == ResyncAction::raised;
    reservation.resync = {is_allowed ? action : ResyncAction::unchanged, *sqn_ms, reservation.base};
    reservation.base = reservation.moved() ? *sqn_ms : reservation.base;
  } else if (is_expected) {
    reservation.error = {
        Code::invalid_auts,
        "auts has a wrong MAC-S; check that rand is that of the refused vector, and "
        "that k and opc match the card"};
  }
}

}  // namespace

void allocate_sqns(SqnReservation& reservation, Sqn& counter, milenage::Kernel kernel) {
  const SqnScheme& scheme = reservation.credentials.scheme;
  if (!reservation.credentials.enabled) {
    reservation.error = subscriber_disabled();
    return;
  }

  if (!reservation.credentials.is_standard_milenage()) {
    const Result<> served = check_serves(reservation.credentials, reservation.type).and_then([&] {
      return check_serves(reservation.credentials,
                          reservation.sync_failure ? VectorType::umts : reservation.type);
    });
    if (!served) {
      reservation.error = served.error();
      return;
    }
  }
  if (reservation.needs_short_res && reservation.credentials.res_bytes > sizeof(Block)) {
    reservation.error = {Code::unsupported_vector_type,
                         "this card's res_bytes is 32, and this interface carries at most 16"};
    return;
  }
  if (reservation.needs_long_res && reservation.credentials.res_bytes <= 4) {
    reservation.error = {
        Code::invalid_request,
        "max_uses above 1 and -sess are not for AKAv1 with this subscriber, whose RES "
        "has only 32 bits; use AKAv2"};
    return;
  }

  reservation.base = counter;
  if (reservation.sync_failure) {
    resynchronise(reservation, kernel);
    if (reservation.error) {
      return;
    }
  }
  if (reservation.seq_count > scheme.seq_left(reservation.base)) {
    reservation.resync.reset();
    reservation.error = {Code::sqn_exhausted,
                         fmt::format("sqn has room for {} more vectors and never wraps; give the "
                                     "subscriber a new key and set its sqn to 0",
                                     scheme.seq_left(reservation.base))};
    return;
  }
  counter = reservation.seq_count == 0
                ? reservation.base
                : scheme.after(reservation.base, reservation.seq_count, reservation.ind);
}

}  // namespace quintet::auc
