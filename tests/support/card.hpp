// A model of a card's check of SQN (TS 33.102 C.2). It uses none of our own rules or cryptography.
#pragma once

#include <map>

#include "auc/aka/vector.hpp"
#include "auc/subscriber/subscriber.hpp"

namespace quintet::test {

class Card {
 public:
  /// Makes a card that has accepted `sqn`, and nothing else.
  explicit Card(auc::SqnScheme scheme = {}, auc::Sqn sqn = 0);

  /// Returns whether the card accepts `sqn`. If it does, it remembers it.
  bool accept(auc::Sqn sqn);
  auc::Sqn sqn_ms() const { return sqn_ms_; }

 private:
  unsigned ind_bits_;
  std::uint64_t delta_;
  std::map<std::uint64_t, std::uint64_t> seq_by_ind_;
  auc::Sqn sqn_ms_;
};

/// Returns the RAND and AUTS of a card that has the keys of TS 35.208 set 1 and is at `sqn_ms`.
auc::SyncFailure sync_failure(auc::Sqn sqn_ms);

}  // namespace quintet::test
