#pragma once

#include <functional>

#include "auc/aka/sqn_reservation.hpp"
#include "auc/base/fair_queue.hpp"

namespace quintet::auc {

/// The subscribers' counters. store.hpp has the rules that all methods of a store follow.
class CounterStore {
 public:
  virtual ~CounterStore() = default;

  /// Runs `allocate_sqns` on each reservation that has no error, in order and each atomically. Once
  /// `done` is called, no SEQ that was granted can be granted again, even after a power cut.
  virtual void reserve(ClientId client, std::span<SqnReservation> reservations,
                       milenage::Kernel kernel, std::function<void()> done) = 0;

  /// The AMF that most subscribers have.
  virtual Amf usual_amf() const = 0;
};

}  // namespace quintet::auc
