#pragma once

#include "auc/aka/sqn.hpp"

namespace quintet::storage {

/// The SEQs that all of a store's counters have skipped. Each stored counter is relative to this,
/// so one write moves them all.
struct SeqOffset {
  std::uint64_t exact = 0;  ///< Every card skips this many.
  std::uint64_t jumps = 0;  ///< The sum of the jumps after lost writes, which a card scales.

  constexpr std::uint64_t under(const auc::SqnScheme& scheme) const {
    return exact + scheme.scaled(jumps);
  }

  /// Moves on an SQN that was stored when the offset was `then`.
  constexpr auc::Sqn advance(auc::Sqn sqn, const auc::SqnScheme& scheme, SeqOffset then) const {
    return scheme.skip(sqn, under(scheme) - then.under(scheme));
  }
};

}  // namespace quintet::storage
