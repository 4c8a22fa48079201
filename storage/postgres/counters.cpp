#include "storage/postgres/counters.hpp"

#include <spdlog/spdlog.h>

#include "storage/postgres/subscriber_table.hpp"
#include "storage/records.hpp"
#include "storage/store_rules.hpp"

namespace quintet::storage::postgres {
namespace {

using auc::Claim;

// One subscriber's claims, in the order that they came.
struct Demand {
  std::span<const std::pair<std::int64_t, Claim*>> claims;
  std::int64_t seq_count = 0;
  std::int64_t last_ind = 0;
  bool has_auts = false;
  bool is_settled = false;

  std::int64_t key() const { return claims.front().first; }
};

class Round {
 public:
  Round(Session& db, std::span<const Reservation> reservations)
      : db_(db), kernel_(reservations.front().kernel) {
    for (const Reservation& reservation : reservations) {
      for (Claim& claim : reservation.claims) {
        if (!claim.error) {
          claims_.emplace_back(key_of(claim.imsi), &claim);
        }
      }
    }
    std::ranges::stable_sort(claims_, {}, [](const auto& each) { return each.first; });
    for (const auto& entry : claims_) {
      add_demand(entry);
    }
  }

  // Most claims only add to a counter, and the database can do that alone, so no lock is held while
  // the network is crossed. The scan of the index takes the rows in the order of lock_rows.
  void add_to_plain_counters() {
    Numbers keys;
    Numbers counts;
    Numbers inds;
    for (const Demand& demand : demands_) {
      if (demand.seq_count > 0 && !demand.has_auts) {
        keys.push_back(demand.key());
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
             AND seq + $4::int8 + ($2::int8[])[width_bucket(imsi, $1)] < 1::int8 << (48 - ind_bits)
           RETURNING imsi, seq - $2[width_bucket(imsi, $1)], ind, record)",
                                  keys, counts, inds, db_.offset)) {
      settle(row);
    }
  }

  // Triplets, and the answer to a Digest challenge, need only the keys.
  void read_keys() {
    const Numbers keys =
        keys_where([](const Demand& d) { return d.seq_count == 0 && !d.has_auts; });
    for (const Row& row : keys.empty() ? Rows() : select_rows(db_, keys)) {
      settle(row);
    }
  }

  // A resync or an unusual card needs the keys first, and a refusal must leave the counter alone.
  void settle_under_lock() {
    const Numbers keys = keys_where([](const Demand& d) { return d.seq_count > 0 || d.has_auts; });
    if (keys.empty()) {
      return;
    }
    Numbers moved;
    Numbers seqs;
    Numbers inds;
    db_.queue("BEGIN");
    for (const Row& row : lock_rows(db_, keys)) {
      if (const std::optional<Counter> counter = settle(row)) {
        moved.push_back(row.number(0));
        seqs.push_back(counter->seq);
        inds.push_back(counter->ind);
      }
    }
    db_.queue(R"(
      UPDATE quintet.subscribers SET seq = new.seq, ind = new.ind
      FROM unnest($1::int8[], $2::int8[], $3::int8[]) AS new (key, seq, ind) WHERE imsi = key)",
              moved, seqs, inds);
    db_.run("COMMIT");
  }

  void refuse_the_rest() {
    for (const Demand& demand : demands_) {
      if (!demand.is_settled) {
        for (const auto& [key, claim] : demand.claims) {
          claim->error = auc::unknown_subscriber(claim->imsi);
        }
      }
    }
  }

 private:
  void add_demand(const std::pair<std::int64_t, Claim*>& entry) {
    if (demands_.empty() || demands_.back().key() != entry.first) {
      demands_.push_back({std::span(&entry, 0)});
    }
    Demand& demand = demands_.back();
    const Claim& claim = *entry.second;
    demand.claims = {demand.claims.data(), demand.claims.size() + 1};
    demand.seq_count += claim.seq_count;
    demand.last_ind = claim.seq_count > 0 ? claim.ind % (1 << auc::max_ind_bits) : demand.last_ind;
    demand.has_auts = demand.has_auts || claim.sync_failure != nullptr;
  }

  Numbers keys_where(auto is_wanted) const {
    Numbers keys;
    for (const Demand& demand : demands_) {
      if (!demand.is_settled && is_wanted(demand)) {
        keys.push_back(demand.key());
      }
    }
    return keys;
  }

  // Returns the counter, if the claims have moved it. A damaged record fails only its own.
  std::optional<Counter> settle(const Row& row) {
    Demand& demand = *std::ranges::lower_bound(demands_, row.number(0), {}, &Demand::key);
    demand.is_settled = true;
    auc::Credentials credentials;
    try {
      credentials = decode_credentials(demand.claims[0].second->imsi, row.bytes(3), db_.keyring);
    } catch (const StorageError& fault) {
      spdlog::error("cannot read the store: {}", fault.what());
      for (const auto& [key, claim] : demand.claims) {
        claim->error = store_unavailable();
      }
      return std::nullopt;
    }
    const auc::Sqn before = Counter{row.number(1), row.number(2)}.sqn(credentials.scheme, db_);
    auc::Sqn sqn = before;
    for (const auto& [key, claim] : demand.claims) {
      claim->credentials = credentials;
      auc::settle(*claim, sqn, kernel_);
    }
    return sqn == before ? std::nullopt : std::optional(Counter::of(sqn, credentials.scheme, db_));
  }

  Session& db_;
  milenage::Kernel kernel_;
  std::vector<std::pair<std::int64_t, Claim*>> claims_;  // in the order of their keys
  std::vector<Demand> demands_;
};

}  // namespace

void Reservation::finish(bool succeeded) const {
  if (!succeeded) {
    withdraw(claims);
  }
  done();
}

void reserve(Session& db, std::span<const Reservation> reservations) {
  Round round(db, reservations);
  round.add_to_plain_counters();
  round.read_keys();
  round.settle_under_lock();
  round.refuse_the_rest();
}

}  // namespace quintet::storage::postgres
