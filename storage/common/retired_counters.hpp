// Carries a card's counter across its removal, and across a change of its K and back.
//
// The counter is kept under a fingerprint of the IMSI and K. That is a hash under a key of the
// store's, so it tells a thief neither whose counter it is nor whether a guess of K is right.
#pragma once

#include "auc/subscriber/counter.hpp"
#include "storage/common/seq_offset.hpp"

namespace quintet::storage {

/// Each store derives from this to say where the counters are kept. It must call `on_put` or
/// `on_remove` for every change of a subscriber, and commit what they do together with that change.
class RetiredCounters {
 public:
  using Fingerprint = auc::RetiredCounter::Fingerprint;

  explicit RetiredCounters(const Secret<32>& fingerprint_key) : key_(fingerprint_key) {}
  virtual ~RetiredCounters() = default;

  /// Decides the counter of `next`, which replaces `old` unless that is null. Both need their keys,
  /// and no SQN may be reserved from the reading of `old` until `next` is in its place.
  void on_put(const auc::Subscriber* old, auc::Subscriber& next, auc::Force force);
  void on_remove(const auc::Subscriber& old);

  /// Keeps a counter, and drops the oldest if there are too many.
  virtual void add(const auc::RetiredCounter& counter) = 0;

 protected:
  Fingerprint fingerprint_of(const auc::Subscriber& subscriber) const;

  /// Returning false spares a large import its look-ups.
  virtual bool may_have_any() const = 0;
  /// Removes a counter and returns its SQN, or 0 if there is none.
  virtual auc::Sqn take(const Fingerprint& fingerprint) = 0;

 private:
  Secret<32> key_;
};

/// Moves a retired counter on by the jumps that its store has made since it was stored. The writes
/// that were lost may have brought its card back.
inline auc::RetiredCounter after_jumps(auc::RetiredCounter counter, std::uint64_t jumps_then,
                                       SeqOffset now) {
  counter.sqn = now.advance(counter.sqn, {counter.ind_bits}, {now.exact, jumps_then});
  return counter;
}

}  // namespace quintet::storage
