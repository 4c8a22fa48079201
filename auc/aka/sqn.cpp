#include "auc/aka/sqn.hpp"

namespace quintet::auc {

ResyncAction resync_action(const SqnScheme& scheme, Sqn sqn_he, Sqn sqn_ms) {
  const std::uint64_t seq_he = scheme.seq(sqn_he);
  const std::uint64_t seq_ms = scheme.seq(sqn_ms);
  if (seq_ms > seq_he) {
    return ResyncAction::raised;
  }
  // Step 2: the card would accept our next SEQ. This is what makes a replayed AUTS harmless.
  if (seq_he + 1 - seq_ms <= scheme.delta) {
    return ResyncAction::unchanged;
  }
  // We are too far ahead for the card, and only moving back restores service.
  return ResyncAction::lowered;
}

}  // namespace quintet::auc
