// A claim on a subscriber's counter: the one step that a store must make atomic and durable.
#pragma once

#include "auc/aka/credentials.hpp"
#include "auc/aka/vector.hpp"
#include "milenage/kernel.hpp"

namespace quintet::auc {

struct Resync {
  ResyncAction action;
  Sqn sqn_ms;
  Sqn sqn_he;  ///< ours, before
};

struct SqnReservation {
  // What is asked.
  Imsi imsi;
  std::uint32_t ind = 0;
  unsigned seq_count = 0;
  VectorType type = VectorType::umts;
  bool needs_long_res = false;
  bool needs_short_res = false;
  const SyncFailure* sync_failure = nullptr;

  /// Once this is set, later steps pass the claim over.
  std::optional<Error> error;

  // What was granted: the `seq_count` SEQs after `base`.
  Credentials credentials;
  Sqn base = 0;
  std::optional<Resync> resync;

  /// Whether a resync moved the counter, other than by its SEQs.
  bool moved() const { return resync && resync->action != ResyncAction::unchanged; }
};

/// Resynchronises if asked, then takes the claim's SEQs. The store has filled in `credentials`, and
/// holds `counter` locked. A claim that is refused gets its `error`, and leaves `counter` alone.
void allocate_sqns(SqnReservation& reservation, Sqn& counter, milenage::Kernel kernel);

}  // namespace quintet::auc
