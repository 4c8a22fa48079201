// The rule that keeps a counter from falling, whatever an administrator does.
//
// A card is an IMSI and a K. Its OPc and its other settings do not count, because a wrong one that
// is later corrected has still been the same card all along.
#pragma once

#include "auc/subscriber/subscriber.hpp"

namespace quintet::auc {

/// Whether a change may lower a card's counter, and so repeat its SQNs.
enum class Force : bool { no, yes };

inline bool is_same_card(const Subscriber& one, const Subscriber& other) {
  return one.imsi == other.imsi && one.credentials.k == other.credentials.k;
}

/// Decides a card's counter after a change that gives it the SQN `given`. `highest_used` is the
/// highest SQN that the card has had, before any removal or change of K too.
constexpr Sqn counter_after_change(Sqn given, Sqn highest_used, Force force) {
  return force == Force::yes ? given : std::max(given, highest_used);
}

/// The counter of a card that was removed, or whose K was replaced. A store keeps it in case that
/// card comes back.
struct RetiredCounter {
  using Fingerprint = Bytes<16>;

  Fingerprint fingerprint{};  ///< A keyed hash of the IMSI and K.
  Sqn sqn = 0;
  std::uint8_t ind_bits = 0;

  bool operator==(const RetiredCounter&) const = default;
};

/// A store keeps the counters of the last this many removals and changes of K.
constexpr std::size_t max_retired_counters = 10'000'000;

}  // namespace quintet::auc
