// Reserves sequence numbers from a subscriber's counter. This is the one step of issuing a vector
// that a store must make atomic and durable.
#pragma once

#include "auc/aka/credentials.hpp"
#include "auc/aka/vector.hpp"
#include "milenage/kernel.hpp"

namespace quintet::auc {

struct Resync {
  ResyncAction action;
  Sqn sqn_ms;
  Sqn sqn_he;  ///< Our counter before the resync.
};

struct SqnReservation {
  // The caller fills in these members.
  Imsi imsi;
  std::uint32_t ind = 0;
  unsigned seq_count = 0;
  VectorType type = VectorType::umts;
  bool needs_long_res = false;
  bool needs_short_res = false;
  const SyncFailure* sync_failure = nullptr;

  /// Once this is set, the later steps skip this reservation.
  std::optional<Error> error;

  // The store fills in these members. It grants the `seq_count` SEQs that follow `base`.
  Credentials credentials;
  Sqn base = 0;
  std::optional<Resync> resync;

  /// Whether a resync raised or lowered the counter, apart from the SEQs that were reserved.
  bool moved() const { return resync && resync->action != ResyncAction::unchanged; }
};

/// Resynchronises if the reservation asks for it, and then takes its SEQs from `counter`. The store
/// must have filled in `credentials`, and must hold the lock on `counter`. If the reservation is
/// refused, its `error` is set and `counter` is unchanged.
void allocate_sqns(SqnReservation& reservation, Sqn& counter, milenage::Kernel kernel);

}  // namespace quintet::auc
