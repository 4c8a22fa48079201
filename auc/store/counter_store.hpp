#pragma once

#include <functional>

#include "auc/aka/reservation_batch.hpp"
#include "auc/base/fair_queue.hpp"

namespace quintet::auc {

/// The subscribers' counters. store.hpp has the rules that all methods of a store follow.
class CounterStore {
 public:
  virtual ~CounterStore() = default;

  /// Does what `allocate_sqns` does for each request that has no error, each atomically, and those
  /// of one subscriber in order. Once `done` is called, no SEQ that was granted can be granted
  /// again, even after a power cut.
  virtual void reserve(ClientId client, ReservationBatch& batch, milenage::Kernel kernel,
                       std::function<void()> done) = 0;

  /// The AMF that most subscribers have.
  virtual Amf usual_amf() const = 0;
};

}  // namespace quintet::auc
