// Reserves SQNs in PostgreSQL. No node caches a subscriber's keys or counter, so each reservation
// sees every change that was acknowledged before it, and SEQ increases across all nodes. A
// reservation is answered only after its commit, so a node's crash cannot repeat an SQN.
#pragma once

#include "auc/aka/sqn_reservation.hpp"
#include "storage/postgres/database.hpp"

namespace quintet::storage::postgres {

/// One call of Store::reserve.
struct ReserveJob {
  std::span<auc::SqnReservation> reservations;
  milenage::Kernel kernel;
  std::function<void()> done;

  std::size_t weight() const { return reservations.size(); }
  /// Calls `done`. After a failure the counters may or may not have been advanced. Both are safe,
  /// because the reservations then fail and nobody uses their SEQs.
  void finish(bool succeeded) const;
};

/// Allocates SQNs for all the jobs' reservations. That usually takes one statement and one commit.
void reserve(Session& db, std::span<const ReserveJob> jobs);

}  // namespace quintet::storage::postgres
