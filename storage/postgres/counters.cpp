#include "storage/postgres/counters.hpp"

#include "auc/base/log.hpp"
#include "storage/common/store_rules.hpp"
#include "storage/format/records.hpp"
#include "storage/postgres/subscriber_table.hpp"

namespace quintet::storage::postgres {
namespace {

using auc::SqnReservation;

// The reservations for one subscriber, in the order of their arrival, and what they ask for in
// total.
struct Demand {
  std::int64_t key;
  std::span<const std::pair<std::int64_t, SqnReservation*>> reservations;
  std::int64_t seq_count = 0;
  std::int64_t last_ind = 0;
  bool has_auts = false;
  bool is_handled = false;
};

class JoinedJobs {
 public:
  JoinedJobs(Session& db, std::span<const ReserveJob> jobs)
      : db_(db), kernel_(jobs.front().kernel) {
    for (const ReserveJob& job : jobs) {
      for (SqnReservation& reservation : job.reservations) {
        if (!reservation.error) {
          reservations_.emplace_back(key_of(reservation.imsi), &reservation);
        }
      }
    }
    demands_.reserve(reservations_.size());
    std::ranges::stable_sort(reservations_, {}, [](const auto& each) { return each.first; });
    for (const auto& entry : reservations_) {
      add_demand(entry);
    }
  }

  // Most reservations only add to a counter. The database does that in one statement, so no row
  // stays locked during a network round trip. The index scan locks the rows in the same order as
  // `lock_rows`, which prevents deadlocks. The statement returns each SEQ from before the addition,
  // and `allocate_sqns` then divides the added range among the reservations.
  void add_to_plain_counters() {
    Numbers keys;
    Numbers counts;
    Numbers inds;
    for (const Demand& demand : demands_) {
      if (demand.seq_count > 0 && !demand.has_auts) {
        keys.push_back(demand.key);
        counts.push_back(demand.seq_count);
        inds.push_back(demand.last_ind);
      }
    }
    if (keys.empty()) {
      return;
    }
    // width_bucket finds a key's place in the sorted array, at a fraction of the cost of a join.
    for (const Row& row : db_.run(R"(
           UPDATE quintet.subscribers
           SET seq = seq + $2[width_bucket(imsi, $1)], ind = ($3::int8[])[width_bucket(imsi, $1)]
           WHERE imsi = ANY ($1::int8[]) AND is_plain
             AND seq + $4::int8 + ($5::int8 >> greatest(ind_bits - $6::int8, 0)::int4)
                 + ($2::int8[])[width_bucket(imsi, $1)] < 1::int8 << (48 - ind_bits)
           RETURNING imsi, seq - $2[width_bucket(imsi, $1)], ind, record)",
                                  keys, counts, inds, db_.offset.exact, db_.offset.jumps,
                                  auc::SqnScheme::max_unscaled_ind_bits)) {
      allocate_sqns(row);
    }
  }

  // Triplets, and the answer to a Digest challenge, need only the keys.
  void read_keys() {
    const Numbers keys =
        keys_where([](const Demand& d) { return d.seq_count == 0 && !d.has_auts; });
    for (const Row& row : keys.empty() ? Rows() : select_rows(db_, keys)) {
      allocate_sqns(row);
    }
  }

  // Handles the remaining reservations with their rows locked. A resync or a card that is not plain
  // needs the credentials before the counter can change, and a refusal must leave the counter
  // alone.
  void allocate_under_lock() {
    const Numbers keys = keys_where([](const Demand& d) { return d.seq_count > 0 || d.has_auts; });
    if (keys.empty()) {
      return;
    }
    Numbers changed_keys;
    Numbers seqs;
    Numbers inds;
    db_.queue("BEGIN");
    for (const Row& row : lock_rows(db_, keys)) {
      if (const std::optional<Counter> counter = allocate_sqns(row)) {
        changed_keys.push_back(row.number(0));
        seqs.push_back(counter->seq);
        inds.push_back(counter->ind);
      }
    }
    db_.queue(R"(
      UPDATE quintet.subscribers SET seq = new.seq, ind = new.ind
      FROM unnest($1::int8[], $2::int8[], $3::int8[]) AS new (key, seq, ind) WHERE imsi = key)",
              changed_keys, seqs, inds);
    db_.run("COMMIT");
  }

  void refuse_unknown_subscribers() {
    for (const Demand& demand : demands_) {
      if (!demand.is_handled) {
        for (const auto& [key, reservation] : demand.reservations) {
          reservation->error = auc::unknown_subscriber(reservation->imsi);
        }
      }
    }
  }

 private:
  void add_demand(const std::pair<std::int64_t, SqnReservation*>& entry) {
    if (demands_.empty() || demands_.back().key != entry.first) {
      demands_.push_back({entry.first, std::span(&entry, 0)});
    }
    Demand& demand = demands_.back();
    const SqnReservation& reservation = *entry.second;
    demand.reservations = {demand.reservations.data(), demand.reservations.size() + 1};
    demand.seq_count += reservation.seq_count;
    demand.last_ind =
        reservation.seq_count > 0 ? reservation.ind % (1 << auc::max_ind_bits) : demand.last_ind;
    demand.has_auts = demand.has_auts || reservation.sync_failure != nullptr;
  }

  Numbers keys_where(auto is_wanted) const {
    Numbers keys;
    for (const Demand& demand : demands_) {
      if (!demand.is_handled && is_wanted(demand)) {
        keys.push_back(demand.key);
      }
    }
    return keys;
  }

  // The rows usually come in the order of their keys, which saves the search.
  Demand& demand_for(std::int64_t key) {
    if (next_demand_ == demands_.size() || demands_[next_demand_].key != key) {
      next_demand_ = static_cast<std::size_t>(
          std::ranges::lower_bound(demands_, key, {}, &Demand::key) - demands_.begin());
    }
    return demands_[next_demand_++];
  }

  // Allocates SQNs for the reservations of the subscriber in `row`, and returns the counter if they
  // changed it. A damaged record fails only that subscriber's reservations.
  std::optional<Counter> allocate_sqns(const Row& row) {
    Demand& demand = demand_for(row.number(0));
    demand.is_handled = true;
    auc::Credentials credentials;
    try {
      credentials =
          decode_credentials(demand.reservations[0].second->imsi, row.bytes(3), db_.keyring);
    } catch (const StorageError& fault) {
      log::error("cannot read the store: {}", fault.what());
      for (const auto& [key, reservation] : demand.reservations) {
        reservation->error = store_unavailable();
      }
      return std::nullopt;
    }
    const auc::Sqn before = Counter{row.number(1), row.number(2)}.sqn(credentials.scheme, db_);
    auc::Sqn sqn = before;
    for (const auto& [key, reservation] : demand.reservations) {
      reservation->credentials = credentials;
      auc::allocate_sqns(*reservation, sqn, kernel_);
    }
    return sqn == before ? std::nullopt : std::optional(Counter::of(sqn, credentials.scheme, db_));
  }

  Session& db_;
  milenage::Kernel kernel_;
  // Each reservation with its subscriber's key, sorted by that key.
  std::vector<std::pair<std::int64_t, SqnReservation*>> reservations_;
  std::vector<Demand> demands_;
  std::size_t next_demand_ = 0;
};

}  // namespace

void ReserveJob::finish(bool succeeded) const {
  if (!succeeded) {
    fail_reservations(reservations);
  }
  done();
}

void reserve(Session& db, std::span<const ReserveJob> jobs) {
  JoinedJobs batch(db, jobs);
  batch.add_to_plain_counters();
  batch.read_keys();
  batch.allocate_under_lock();
  batch.refuse_unknown_subscribers();
}

}  // namespace quintet::storage::postgres
