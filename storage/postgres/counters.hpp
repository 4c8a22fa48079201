// Claims on the counters. No node caches anything of a subscriber, so each claim sees every change
// that was acknowledged before it, and SEQ rises across the nodes.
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
  /// After a failure the SEQs may be committed or not. Nobody gets them, so either is safe.
  void finish(bool succeeded) const;
};

/// Settles them all. Usually that is one statement, and one commit.
void reserve(Session& db, std::span<const ReserveJob> jobs);

}  // namespace quintet::storage::postgres
